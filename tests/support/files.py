"""A small file of every kind, for a made-up lobby. Each needs only those above it."""

from crewtrack.importing.exporting.records import Records

SAMPLES = {
    "sections": """section,station,name,km,territory,extra_lines,aliases,lobbies
MAIN,AMA,Aam,0,,3RD,OLDA,NEW
MAIN,BER,बेर,12.5,ghat,,,
MAIN,CHK,=1+1,30,,,,
MAIN,DAK,,41,,,,
LOOP LINE,BER,,,automatic,,,NEW
LOOP LINE,ELA,,,,,,
LOOP LINE,DAK,,,,,,
OTHER,OTA,,,,,,OLD
OTHER,AMA,,,,,,
""",
    "crew": """crew_id,name,grade,lobby,sections,retired_on,former_id,former_lobby,transferred_on
NEW1001,=1+1,LPG,NEW,,,OLD2001,OLD,01.01.2026
0042,काल्पनिक नाम,ALP,NEW,MAIN; LOOP LINE,,,,
NEW1003,Made-up Master,SM,NEW,,,,,
NEW1004,Made-up Guard,GD,NEW,MAIN,31.05.2026,,,
""",
    "changes": """date,kind,from,to,line,details,via
01.05.2026,new_line,BER,CHK,4TH,"@km 14, LHS",
02.05.2026,signal,BER,DAK,,-2 km from the yard,ELA
""",
    "promotions": "crew_id,date,from_grade,to_grade,officiating\nNEW1001,01.02.2026,SALP,LPG,yes\n",
    "register": "crew_id,section,last_trip\n0042,MAIN,20.03.2026\nNEW1004,MAIN,10.01.2026\n",
    "trips": """crew_id,from,to,departure,arrival,duty,line,via,train,opening
OLD2001,AMA,BER,01.03.2026 21:00,02.03.2026 00:00,learning,3RD,,01234,
NEW1001,BER,AMA,03.03.2026 00:00,03.03.2026 02:00,learning,,,,
NEW1001,BER,DAK,04.03.2026,,working,,ELA,,yes
0042,AMA,DAK,05.06.2026 09:00,05.06.2026 12:00,working,,,+1,
NEW1004,DAK,AMA,06.05.2026 09:00,,working,,,,
""",
    "declarations": "crew_id,section,date,from,to\nNEW1001,MAIN,05.03.2026,AMA,BER\n",
    "extra-trips": "crew_id,date,from,to,trips,approved_by\n0042,06.06.2026,BER,CHK,2,Sr.DEE\n",
    "absences": "crew_id,from,to,kind\n0042,10.06.2026,,sick\nNEW1001,01.04.2026,09.04.2026,leave\n",
    "certificates": """crew_id,number,tested_on,extended_on,extended_until,order,order_on,reason
NEW1003,007/23,10.03.2023,01.03.2026,09.09.2026,suspend,01.06.2026,Inquiry
""",
    "tests": "crew_id,test,due_date,tested_on\nNEW1001,PME,01.06.2026,02.06.2022\n",
}


def everything(world):
    """All records in force, as they would be exported."""
    world.ctx.start_afresh()
    return {file.kind: list(file.rows) for file in Records(world.ctx).files()}
