"""The database: models, connections and the queries that need care."""
