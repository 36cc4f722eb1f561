"""One PostgreSQL database for test after test, put back as it was between them.

Most of a short test's time would otherwise go on a new database, and on new connections to it.
"""

import psycopg

_SET_ASIDE = """
CREATE SCHEMA kept;
DO $$ DECLARE one text; steps text := ''; BEGIN
    FOR one IN SELECT tablename FROM pg_tables WHERE schemaname = 'public' LOOP
        EXECUTE format('CREATE TABLE kept.%1$I AS TABLE public.%1$I', one);
        steps := steps || format('DELETE FROM public.%1$I; INSERT INTO public.%1$I TABLE kept.%1$I; ', one);
    END LOOP;
    steps := steps || (
        SELECT string_agg(
            format('PERFORM setval(%L, %s, %L); ', sequencename, coalesce(last_value, 1), last_value NOTNULL),
            ''
        )
        FROM pg_sequences WHERE schemaname = 'public'
    );
    EXECUTE format(
        'CREATE PROCEDURE kept.put_back() LANGUAGE plpgsql SET session_replication_role = replica AS %L',
        'BEGIN ' || steps || 'END'
    );
END $$
"""
# Differs once a test has altered a table, a trigger or the like, or has filled a table.
_SHAPE = """
SELECT array_agg(xmin::text ORDER BY oid), pg_relation_size('runs') + pg_relation_size('audit_entries') > 2e6
FROM (
    SELECT oid, xmin FROM pg_class UNION ALL SELECT oid, xmin FROM pg_trigger
    UNION ALL SELECT oid, xmin FROM pg_constraint UNION ALL SELECT oid, xmin FROM pg_proc
) AS everything WHERE oid >= 16384
"""


class _Lent(psycopg.Connection):
    """Closing it gives it back."""

    def close(self):
        if self.closed or self.broken or self in self.idle:
            return
        self.rollback()
        self.autocommit = False
        self.idle.append(self)


class ReusedDatabase:
    def __init__(self, cluster, template):
        self._cluster, self._template, self._connect = cluster, template, psycopg.connect
        self._create()

    def connect(self, *arguments, **options):
        """In place of `psycopg.connect`."""
        if options.get("dbname") != self._name:
            return self._connect(*arguments, **options)
        if self._idle:
            return self._idle.pop()
        self._lent.append(_Lent.connect(*arguments, **options))
        self._lent[-1].idle = self._idle
        return self._lent[-1]

    def put_back(self):
        if self._own.execute(_SHAPE).fetchone() == self._shape and len(self._idle) == len(self._lent):
            self._own.execute("CALL kept.put_back()")
        else:
            self.close()
            self._create()

    def close(self):
        for connection in (self._own, *self._lent):
            psycopg.Connection.close(connection)
        self._cluster.drop_database(self._name)

    def _create(self):
        self._name = self._cluster.create_database(self._template)
        self.url, self._idle, self._lent = self._cluster.url(self._name), [], []
        self._own = self._connect(self.url, autocommit=True)
        self._own.execute(_SET_ASIDE)
        self._shape = self._own.execute(_SHAPE).fetchone()
