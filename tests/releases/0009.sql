BEGIN TRANSACTION;
CREATE TABLE absences (
	id INTEGER NOT NULL, 
	person_id INTEGER NOT NULL, 
	kind VARCHAR(32) NOT NULL, 
	first_day DATE NOT NULL, 
	last_day DATE, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_absences PRIMARY KEY (id), 
	CONSTRAINT fk_absences_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_absences_person_id FOREIGN KEY(person_id) REFERENCES people (id), 
	CONSTRAINT fk_absences_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id)
);
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0009');
CREATE TABLE api_tokens (
	id INTEGER NOT NULL, 
	user_id INTEGER NOT NULL, 
	digest TEXT NOT NULL, 
	made_at DATETIME NOT NULL, 
	revoked_at DATETIME, purpose TEXT DEFAULT '' NOT NULL, 
	CONSTRAINT pk_api_tokens PRIMARY KEY (id), 
	CONSTRAINT fk_api_tokens_user_id FOREIGN KEY(user_id) REFERENCES users (id), 
	CONSTRAINT uq_api_tokens_digest UNIQUE (digest)
);
CREATE TABLE audit_entries (
	id INTEGER NOT NULL, 
	at DATETIME NOT NULL, 
	actor TEXT NOT NULL, 
	user_id INTEGER, 
	action TEXT NOT NULL, 
	subject TEXT NOT NULL, 
	person_id INTEGER, 
	lobby_id INTEGER, 
	import_id INTEGER, 
	"before" TEXT, 
	"after" TEXT, 
	reason TEXT, 
	hash TEXT NOT NULL, 
	CONSTRAINT pk_audit_entries PRIMARY KEY (id)
);
INSERT INTO "audit_entries" VALUES(1,'2026-01-05 12:00:00.000000','command line',NULL,'Added a section','OLD',NULL,NULL,1,NULL,'{"stops": [["PLA", "", null, "plain", [], []], ["PLB", "", null, "plain", [], []], ["PLC", "", null, "plain", [], []]], "lobbies": ["LAB"]}',NULL,'c445c06fc718314f385dcc81f57c8391847d028e764896d6da93a475e9e4c4b1');
INSERT INTO "audit_entries" VALUES(2,'2026-01-05 12:00:00.000000','command line',NULL,'Added a lobby','LAB',NULL,1,1,NULL,NULL,NULL,'718f87784cd0ec94c3e9e0af3dd4018e81b03bf7d9fdb3981a1710dca4fcd505');
INSERT INTO "audit_entries" VALUES(3,'2026-01-05 12:00:00.000000','command line',NULL,'Added a section','HILL',NULL,NULL,1,NULL,'{"stops": [["HLA", "", null, "plain", [], []], ["HLB", "", null, "plain", [], []]], "lobbies": ["LAB"]}',NULL,'dad389f7c2f3dd84e40a15809c7698af0b66a8db4010251e5629b63460720b3d');
INSERT INTO "audit_entries" VALUES(4,'2026-01-05 12:00:00.000000','command line',NULL,'Added a section','FAR',NULL,NULL,1,NULL,'{"stops": [["FRA", "", null, "plain", [], []], ["FRB", "", null, "plain", [], []]], "lobbies": ["FAR"]}',NULL,'702478d31ecb342ba95f301937c66ecbc56eb8e8e0d8b2bba36118e694ed5323');
INSERT INTO "audit_entries" VALUES(5,'2026-01-05 12:00:00.000000','command line',NULL,'Added a lobby','FAR',NULL,2,1,NULL,NULL,NULL,'d22630fd9657f213ac7e1a3752a8e5e6e4b41dffe6fd7438ded6ed76fb8bf52f');
INSERT INTO "audit_entries" VALUES(6,'2026-01-05 12:00:00.000000','command line',NULL,'Imported a file','file.csv',NULL,NULL,1,NULL,'{"kind": "sections", "saved": 7, "left_out": 0}',NULL,'b84c109038c78e5b6b4d713c14aba7cfca747f66ba3994e541cd61547909de8e');
INSERT INTO "audit_entries" VALUES(7,'2026-01-05 12:00:00.000000','command line',NULL,'Added a person','LAB1',1,1,2,NULL,'{"crew_id": "LAB1", "name": "Made-up 1", "grade": "ALP", "roster": ["OLD"], "lobby": "LAB"}',NULL,'a83a3d775261c0c3ed8d20089fe59b7f9ad872b23a008aaca8c851406ebaceb6');
INSERT INTO "audit_entries" VALUES(8,'2026-01-05 12:00:00.000000','command line',NULL,'Added a person','LAB2',2,1,2,NULL,'{"crew_id": "LAB2", "name": "Made-up 2", "grade": "LPG", "roster": ["OLD"], "lobby": "LAB"}',NULL,'f7a7ed9ca502921a22248c18580f77dcec1a4cd9bafca1034c6ad075c890b308');
INSERT INTO "audit_entries" VALUES(9,'2026-01-05 12:00:00.000000','command line',NULL,'Added a person','LAB3',3,1,2,NULL,'{"crew_id": "LAB3", "name": "Made-up 3", "grade": "LPG", "roster": ["OLD"], "lobby": "LAB"}',NULL,'a8465ed988e456af0471830d16f9ccb5af4cb6d61f88e4307542caf425ddc2ec');
INSERT INTO "audit_entries" VALUES(10,'2026-01-05 12:00:00.000000','command line',NULL,'Added a person','LAB4',4,1,2,NULL,'{"crew_id": "LAB4", "name": "Made-up 4", "grade": "TM", "roster": ["OLD"], "lobby": "LAB"}',NULL,'1813d5a7107cb892bc953c7b7399a5260d1da162adc7e7bc2540c45aafb35b72');
INSERT INTO "audit_entries" VALUES(11,'2026-01-05 12:00:00.000000','command line',NULL,'Added a person','LAB5',5,1,2,NULL,'{"crew_id": "LAB5", "name": "Made-up 5", "grade": "ALP", "roster": ["OLD"], "lobby": "LAB"}',NULL,'377a6467fb892c46366ead8451f26eec5ffa82f3c5fd2510e92195be0e844d0f');
INSERT INTO "audit_entries" VALUES(12,'2026-01-05 12:00:00.000000','command line',NULL,'Added a person','LAB6',6,1,2,NULL,'{"crew_id": "LAB6", "name": "Made-up 6", "grade": "LPG", "roster": ["OLD"], "lobby": "LAB"}',NULL,'d3003f9fbe1e0cdef2ddd5a66795e59dda2c19941bb8e138955c8c8e2cdbd030');
INSERT INTO "audit_entries" VALUES(13,'2026-01-05 12:00:00.000000','command line',NULL,'Added a person','LAB7',7,1,2,NULL,'{"crew_id": "LAB7", "name": "Made-up 7", "grade": "ALP", "roster": ["OLD"], "lobby": "LAB"}',NULL,'0b1b84ae1fdd49ae7646421f4ea3b991c6873e7575f4d6f811b88aed05ca5bc2');
INSERT INTO "audit_entries" VALUES(14,'2026-01-05 12:00:00.000000','command line',NULL,'Added a person','LAB8',8,1,2,NULL,'{"crew_id": "LAB8", "name": "Made-up 8", "grade": "ALP", "roster": ["OLD"], "lobby": "LAB"}',NULL,'2fa5e65d5fe2cf845f0f9314ad038c231b784f10bfc2db0f320fbbfb72ccd973');
INSERT INTO "audit_entries" VALUES(15,'2026-01-05 12:00:00.000000','command line',NULL,'Imported a file','file.csv',NULL,NULL,2,NULL,'{"kind": "crew", "saved": 8, "left_out": 0}',NULL,'29a5b4f092bd7e04c78f2aaceb43c60e3c1e1df444de82abad1cb8c8a622687d');
INSERT INTO "audit_entries" VALUES(16,'2026-05-20 12:00:00.000000','command line',NULL,'Recorded a run','LAB1',1,1,3,NULL,'{"from": "PLA", "to": "PLC", "duty": "learning", "departs": "2026-05-10 00:00:00"}',NULL,'22327bbe90d36a1799d92fefd558dcf799535ffb75693d97d3100dde2f26bbd9');
INSERT INTO "audit_entries" VALUES(17,'2026-05-20 12:00:00.000000','command line',NULL,'Recorded a run','LAB2',2,1,3,NULL,'{"from": "PLA", "to": "PLC", "duty": "working", "departs": "2026-05-10 00:00:00"}',NULL,'24a02b23ed01c52811416158dd66e3884f6c3c22ddff11ab1152013da7095e51');
INSERT INTO "audit_entries" VALUES(18,'2026-05-20 12:00:00.000000','command line',NULL,'Imported a file','file.csv',NULL,NULL,3,NULL,'{"kind": "trips", "saved": 2, "left_out": 0}',NULL,'6ba86dc233c1bc1647274c1e1ee9e36c900ffe16aad0e080cf492109c059b0a7');
INSERT INTO "audit_entries" VALUES(19,'2026-05-20 12:00:00.000000','command line',NULL,'Recorded runs','LAB1',1,1,4,NULL,'{"runs": 2, "first": "2026-05-10", "last": "2026-05-10"}',NULL,'1617a316bc6e3f4f7a3a136633464fd55c3b893c8f64a12e4dfffa58d5db0cc4');
INSERT INTO "audit_entries" VALUES(20,'2026-05-20 12:00:00.000000','command line',NULL,'Imported a file','file.csv',NULL,NULL,4,NULL,'{"kind": "trips", "saved": 2, "left_out": 0}',NULL,'723ac7b973e6bf20db9404ebba220e7d04810fe4ba8436c0b3333160686ba0f5');
INSERT INTO "audit_entries" VALUES(21,'2026-05-20 12:00:00.000000','command line',NULL,'Corrected a person','LAB2',2,1,NULL,'{"name": "Made-up 2", "grade": "LPG", "roster": ["OLD"]}','{"name": "Made-up 2", "grade": "LPG", "roster": ["HILL"]}',NULL,'914882d944f3ce9f4cf78bd0cc770110a5fcf727de6605be6a89060f63666753');
INSERT INTO "audit_entries" VALUES(22,'2026-05-20 12:00:00.000000','command line',NULL,'Recorded a run','LAB3',3,1,5,NULL,'{"from": "PLA", "to": "PLC", "duty": "working", "departs": "2026-05-11 00:00:00"}',NULL,'43c6823b85108f9714f0ae6829580c975db7591fc6a39f03e13d214e006f6086');
INSERT INTO "audit_entries" VALUES(23,'2026-05-20 12:00:00.000000','command line',NULL,'Imported a file','file.csv',NULL,NULL,5,NULL,'{"kind": "trips", "saved": 1, "left_out": 0}',NULL,'9a201edb2ff4810a37be7896cb4f8919c4c30e1ef02492725878cca942fa8b5d');
INSERT INTO "audit_entries" VALUES(24,'2026-05-20 12:00:00.000000','command line',NULL,'Withdrew a record','LAB3',3,1,NULL,'{"record": "runs", "departs": "2026-05-11 00:00:00", "arrives": null, "duty": "working", "line": null, "opening": false, "train": null, "from": "PLA", "to": "PLC"}',NULL,'Another pilot made it','757a646930730ab217c7b46d52f6906645ab26f01158b3722a7f40dde657c1ae');
INSERT INTO "audit_entries" VALUES(25,'2026-05-20 12:00:00.000000','command line',NULL,'Corrected a person','LAB3',3,1,6,'{"name": "Made-up 3", "grade": "LPG", "roster": ["OLD"]}','{"name": "Made-up 3", "grade": "LPG", "roster": ["HILL"]}',NULL,'0ed1342985c021d85475d780fb789e5e139d52a9accd08b6c9e7955eca1ba44f');
INSERT INTO "audit_entries" VALUES(26,'2026-05-20 12:00:00.000000','command line',NULL,'Imported a file','file.csv',NULL,NULL,6,NULL,'{"kind": "crew", "saved": 1, "left_out": 0}',NULL,'569a45e9ac8db5a1e34daf60d112eebeed781d0b87142ce8d0c7ebea1146a384');
INSERT INTO "audit_entries" VALUES(27,'2026-05-20 12:00:00.000000','command line',NULL,'Recorded a promotion','LAB4',4,1,7,NULL,'{"day": "2026-05-01", "from_grade": "TM", "to_grade": "SM", "officiating": false}',NULL,'928a16db9aa665de3646b193eb1b4471689e417e6d2775568702eb8601685d8d');
INSERT INTO "audit_entries" VALUES(28,'2026-05-20 12:00:00.000000','command line',NULL,'Imported a file','file.csv',NULL,NULL,7,NULL,'{"kind": "promotions", "saved": 1, "left_out": 0}',NULL,'b329a2e84542458d6a9fefaa6af0a0667d9761aa0a74f44bcab5a67eb246b020');
INSERT INTO "audit_entries" VALUES(29,'2026-05-20 12:00:00.000000','command line',NULL,'Recorded a promotion','LAB5',5,1,NULL,NULL,'{"day": "2026-05-01", "from_grade": "ALP", "to_grade": "LPG", "officiating": false}',NULL,'48a83eb47ffb5142a0670b39eb8d3af15b5d5268743c88802fdc3792008d8fc4');
INSERT INTO "audit_entries" VALUES(30,'2026-05-20 12:00:00.000000','command line',NULL,'Corrected a person','LAB5',5,1,NULL,'{"name": "Made-up 5", "grade": "ALP", "roster": ["OLD"]}','{"name": "Made-up 5", "grade": "LPG", "roster": ["OLD"]}',NULL,'50077cb177a18f39b8b6e29e3c68a30a46e6ec545a8fa73addee2f5f3d5d7a0b');
INSERT INTO "audit_entries" VALUES(31,'2026-05-20 12:00:00.000000','command line',NULL,'Recorded a retirement','LAB6',6,1,NULL,'{"retired_on": null}','{"retired_on": "2026-04-30"}',NULL,'6049639e815322895bf532fd5d2318a7218d9966cece36abe07c6fa3a8a7e49d');
INSERT INTO "audit_entries" VALUES(32,'2026-05-20 12:00:00.000000','command line',NULL,'Made an opening entry','LAB6',6,1,8,NULL,'{"section": "OLD", "day": "2026-04-01", "from": "PLA", "to": "PLC"}',NULL,'5680e64d7c6bcbef2f4582fc110189f84150b90b5a6d0febe0b97474b2751a07');
INSERT INTO "audit_entries" VALUES(33,'2026-05-20 12:00:00.000000','command line',NULL,'Imported a file','file.csv',NULL,NULL,8,NULL,'{"kind": "register", "saved": 1, "left_out": 0}',NULL,'2cbb78ad5f941a66ad9cc8024752676c24abbaeb46d78f3fe1655277fa093216');
INSERT INTO "audit_entries" VALUES(34,'2026-05-20 12:00:00.000000','command line',NULL,'Recorded a run','LAB6',6,1,9,NULL,'{"from": "PLA", "to": "PLC", "duty": "working", "departs": "2026-05-12 00:00:00"}',NULL,'2ea06ebfc8c20eff62d04524d2a8e081204ee05d84f095ddbdc415613beb4853');
INSERT INTO "audit_entries" VALUES(35,'2026-05-20 12:00:00.000000','command line',NULL,'Recorded a run','LAB7',7,1,9,NULL,'{"from": "PLA", "to": "PLC", "duty": "learning", "departs": "2026-05-12 00:00:00"}',NULL,'9d3068cc97c66618775c0cb87dbd6a0617a6248e84c2fbd558a81e62afdec5bc');
INSERT INTO "audit_entries" VALUES(36,'2026-05-20 12:00:00.000000','command line',NULL,'Imported a file','file.csv',NULL,NULL,9,NULL,'{"kind": "trips", "saved": 2, "left_out": 0}',NULL,'ebbbef3986704959f4bfd08429daf5008568b3154deeba9caaaccd1b080eaa98');
INSERT INTO "audit_entries" VALUES(37,'2026-05-20 12:00:00.000000','command line',NULL,'Replaced a run with a fuller record of it','LAB7',7,1,10,'{"run": 7}','{"run": 8}','The same run came again, with more details.','ad40640402778c558099ea529ff5e1f1c451fbb30a4a1b928fa93459f811c363');
INSERT INTO "audit_entries" VALUES(38,'2026-05-20 12:00:00.000000','command line',NULL,'Recorded a run','LAB7',7,1,10,NULL,'{"from": "PLA", "to": "PLC", "duty": "learning", "departs": "2026-05-12 04:00:00", "arrives": "2026-05-12 07:00:00"}',NULL,'8b297dc51ab8fba86f1607dea4f70f7460f17f2be6c3720bfd23bd2a4e5d6104');
INSERT INTO "audit_entries" VALUES(39,'2026-05-20 12:00:00.000000','command line',NULL,'Imported a file','file.csv',NULL,NULL,10,NULL,'{"kind": "trips", "saved": 1, "left_out": 0}',NULL,'60cdd01976a64a85d0f8aa5adc81727c2ff5f65fbf4c7cefc926bbac8ccea92e');
INSERT INTO "audit_entries" VALUES(40,'2026-05-20 12:00:00.000000','command line',NULL,'Booked a run','LAB8',8,1,NULL,NULL,'{"day": "2026-05-20", "leaves_at": "08:00:00", "section": "OLD", "duty": "learning", "by_night": false, "line": null, "train": null, "state": "booked", "reason": null, "run_id": null, "from": "PLA", "to": "PLC"}',NULL,'645135fe7d6e1a1d76c6968f7a7e3793ba9048640b1031586dba3ee81102e1f7');
INSERT INTO "audit_entries" VALUES(41,'2026-05-20 12:00:00.000000','command line',NULL,'Booked a run','LAB8',8,1,NULL,NULL,'{"day": "2026-05-20", "leaves_at": "11:00:00", "section": "OLD", "duty": "learning", "by_night": false, "line": null, "train": null, "state": "booked", "reason": null, "run_id": null, "from": "PLA", "to": "PLB"}',NULL,'a8b4d8cd1eb7beefcfdc923209d1ee796b1c876d2a9c494b2b1381d2e4f89d1f');
INSERT INTO "audit_entries" VALUES(42,'2026-05-20 12:00:00.000000','command line',NULL,'Recorded a run','LAB8',8,1,NULL,NULL,'{"from": "PLA", "to": "PLC", "duty": "learning", "departs": "2026-05-20 00:00:00"}',NULL,'c57385fc37f04cf406ed18a399cc8694de10a20308aaa862ff46d02aa8262619');
INSERT INTO "audit_entries" VALUES(43,'2026-05-20 12:00:00.000000','command line',NULL,'Closed a booking','LAB8',8,1,NULL,NULL,'{"day": "2026-05-20", "from": "PLA", "to": "PLC", "run": 9}',NULL,'8989e07d95fe3962aab26e0882013601b016ba92a31b347bb0291cafd8f406ed');
INSERT INTO "audit_entries" VALUES(44,'2026-05-20 12:00:00.000000','command line',NULL,'Recorded a run','LAB8',8,1,NULL,NULL,'{"from": "PLA", "to": "PLB", "duty": "learning", "departs": "2026-05-20 00:00:00"}',NULL,'0f4faa81fb2a73586f011753b053a74f3483868bbc5ce6914a3a1fdbfc7a1ccc');
INSERT INTO "audit_entries" VALUES(45,'2026-05-20 12:00:00.000000','command line',NULL,'Closed a booking','LAB8',8,1,NULL,NULL,'{"day": "2026-05-20", "from": "PLA", "to": "PLB", "run": 10}',NULL,'051c44e9442d1bcc104681f4272c231da393c02aba0895daf21e635c30d6be80');
INSERT INTO "audit_entries" VALUES(46,'2026-06-10 12:00:00.000000','command line',NULL,'Corrected a person','LAB3',3,1,6,'{"name": "Made-up 3", "grade": "LPG", "roster": ["HILL"]}','{"name": "Made-up 3", "grade": "LPG", "roster": ["OLD"]}','The wrong file','1e1606a775b2f9b99e1a70e4df2f35200423d1e01adb3707493fcabaef6e579e');
INSERT INTO "audit_entries" VALUES(47,'2026-06-10 12:00:00.000000','command line',NULL,'Undid an import','file.csv',NULL,NULL,6,NULL,NULL,'The wrong file','d5a6d262ae5d52a6c46b0fd95fbed79a8e19c5ed92e6c96880ca7c6aed0ac664');
INSERT INTO "audit_entries" VALUES(48,'2026-06-10 12:00:00.000000','command line',NULL,'Transferred a person','FAR2',2,1,NULL,'{"crew_id": "LAB2", "lobby": "LAB", "roster": ["HILL"]}','{"crew_id": "FAR2", "lobby": "FAR", "roster": [], "day": "2026-06-01"}',NULL,'74e94b180b8c35e00abb3cc904127ef7a0289a95337c6b7ba66c52f2abfac5b4');
INSERT INTO "audit_entries" VALUES(49,'2026-06-10 12:00:00.000000','command line',NULL,'Renamed a section','PLAIN',NULL,NULL,NULL,'{"name": "OLD"}','{"name": "PLAIN"}','Renamed','2c810825582f47fd31caba99d399b2af1e9cd08318860a23ed1d18981bebdced');
CREATE TABLE bookings (
	id INTEGER NOT NULL, 
	person_id INTEGER NOT NULL, 
	day DATE NOT NULL, 
	leaves_at TIME, 
	section TEXT NOT NULL, 
	route_id INTEGER NOT NULL, 
	duty VARCHAR(32) NOT NULL, 
	by_night BOOLEAN NOT NULL, 
	line TEXT, 
	train TEXT, 
	state VARCHAR(32) NOT NULL, 
	reason TEXT, 
	run_id INTEGER, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_bookings PRIMARY KEY (id), 
	CONSTRAINT fk_bookings_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_bookings_person_id FOREIGN KEY(person_id) REFERENCES people (id), 
	CONSTRAINT fk_bookings_route_id FOREIGN KEY(route_id) REFERENCES routes (id), 
	CONSTRAINT fk_bookings_run_id FOREIGN KEY(run_id) REFERENCES runs (id), 
	CONSTRAINT fk_bookings_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id)
);
INSERT INTO "bookings" VALUES(1,8,'2026-05-20','08:00:00.000000','PLAIN',1,'learning',0,NULL,NULL,'booked',NULL,9,40,NULL);
INSERT INTO "bookings" VALUES(2,8,'2026-05-20','11:00:00.000000','PLAIN',4,'learning',0,NULL,NULL,'booked',NULL,10,41,NULL);
CREATE TABLE breach_notes (
	id INTEGER NOT NULL, 
	person_id INTEGER NOT NULL, 
	run_id INTEGER NOT NULL, 
	text TEXT NOT NULL, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_breach_notes PRIMARY KEY (id), 
	CONSTRAINT fk_breach_notes_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_breach_notes_person_id FOREIGN KEY(person_id) REFERENCES people (id), 
	CONSTRAINT fk_breach_notes_run_id FOREIGN KEY(run_id) REFERENCES runs (id), 
	CONSTRAINT fk_breach_notes_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id)
);
CREATE TABLE breaches (
	run_id INTEGER NOT NULL, 
	person_id INTEGER NOT NULL, 
	departs BIGINT NOT NULL, 
	faults TEXT NOT NULL, 
	CONSTRAINT pk_breaches PRIMARY KEY (run_id), 
	CONSTRAINT fk_breaches_person_id FOREIGN KEY(person_id) REFERENCES people (id), 
	CONSTRAINT fk_breaches_run_id FOREIGN KEY(run_id) REFERENCES runs (id)
);
INSERT INTO "breaches" VALUES(2,2,1065234240,'[["not_learnt", "PLA", "PLC"]]');
CREATE TABLE certificate_orders (
	id INTEGER NOT NULL, 
	certificate_id INTEGER NOT NULL, 
	day DATE NOT NULL, 
	kind VARCHAR(32) NOT NULL, 
	reason TEXT NOT NULL, 
	name TEXT, 
	designation TEXT, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_certificate_orders PRIMARY KEY (id), 
	CONSTRAINT fk_certificate_orders_certificate_id FOREIGN KEY(certificate_id) REFERENCES certificates (id), 
	CONSTRAINT fk_certificate_orders_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_certificate_orders_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id)
);
CREATE TABLE certificate_revisions (
	id INTEGER NOT NULL, 
	certificate_id INTEGER NOT NULL, 
	revision INTEGER NOT NULL, 
	drawn_on DATE NOT NULL, 
	valid_until DATE NOT NULL, 
	sha256 TEXT NOT NULL, 
	entered_in INTEGER NOT NULL, 
	pdf BLOB NOT NULL, 
	CONSTRAINT pk_certificate_revisions PRIMARY KEY (id), 
	CONSTRAINT fk_certificate_revisions_certificate_id FOREIGN KEY(certificate_id) REFERENCES certificates (id), 
	CONSTRAINT fk_certificate_revisions_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT uq_certificate_revisions_certificate_id_revision UNIQUE (certificate_id, revision)
);
CREATE TABLE certificates (
	id INTEGER NOT NULL, 
	person_id INTEGER NOT NULL, 
	number TEXT NOT NULL, 
	scheme VARCHAR(32) NOT NULL, 
	tested_on DATE NOT NULL, 
	first_expiry DATE NOT NULL, 
	holder_name TEXT NOT NULL, 
	crew_id TEXT NOT NULL, 
	grade VARCHAR(32) NOT NULL, 
	lobby TEXT NOT NULL, 
	issuer_name TEXT NOT NULL, 
	issuer_designation TEXT NOT NULL, 
	issued_on DATE, 
	token TEXT NOT NULL, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_certificates PRIMARY KEY (id), 
	CONSTRAINT fk_certificates_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_certificates_person_id FOREIGN KEY(person_id) REFERENCES people (id), 
	CONSTRAINT fk_certificates_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id), 
	CONSTRAINT uq_certificates_token UNIQUE (token)
);
CREATE TABLE declarations (
	id INTEGER NOT NULL, 
	person_id INTEGER NOT NULL, 
	section TEXT NOT NULL, 
	day DATE NOT NULL, 
	route_id INTEGER NOT NULL, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_declarations PRIMARY KEY (id), 
	CONSTRAINT fk_declarations_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_declarations_person_id FOREIGN KEY(person_id) REFERENCES people (id), 
	CONSTRAINT fk_declarations_route_id FOREIGN KEY(route_id) REFERENCES routes (id), 
	CONSTRAINT fk_declarations_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id)
);
CREATE TABLE extension_signatures (
	id INTEGER NOT NULL, 
	extension_id INTEGER NOT NULL, 
	act VARCHAR(32) NOT NULL, 
	role VARCHAR(32) NOT NULL, 
	user_id INTEGER, 
	staff_id INTEGER, 
	name TEXT NOT NULL, 
	designation TEXT NOT NULL, 
	signed_at DATETIME NOT NULL, 
	examined_on DATE, 
	remark TEXT NOT NULL, 
	entered_in INTEGER NOT NULL, 
	CONSTRAINT pk_extension_signatures PRIMARY KEY (id), 
	CONSTRAINT fk_extension_signatures_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_extension_signatures_extension_id FOREIGN KEY(extension_id) REFERENCES extensions (id), 
	CONSTRAINT fk_extension_signatures_staff_id FOREIGN KEY(staff_id) REFERENCES people (id), 
	CONSTRAINT fk_extension_signatures_user_id FOREIGN KEY(user_id) REFERENCES users (id)
);
CREATE TABLE extensions (
	id INTEGER NOT NULL, 
	certificate_id INTEGER NOT NULL, 
	grade VARCHAR(32) NOT NULL, 
	requested_on DATE NOT NULL, 
	state VARCHAR(32) NOT NULL, 
	granted_on DATE, 
	valid_until DATE, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_extensions PRIMARY KEY (id), 
	CONSTRAINT fk_extensions_certificate_id FOREIGN KEY(certificate_id) REFERENCES certificates (id), 
	CONSTRAINT fk_extensions_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_extensions_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id)
);
CREATE TABLE extra_orders (
	id INTEGER NOT NULL, 
	person_id INTEGER NOT NULL, 
	trips INTEGER NOT NULL, 
	approved_by TEXT NOT NULL, 
	day DATE NOT NULL, 
	route_id INTEGER NOT NULL, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_extra_orders PRIMARY KEY (id), 
	CONSTRAINT fk_extra_orders_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_extra_orders_person_id FOREIGN KEY(person_id) REFERENCES people (id), 
	CONSTRAINT fk_extra_orders_route_id FOREIGN KEY(route_id) REFERENCES routes (id), 
	CONSTRAINT fk_extra_orders_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id)
);
CREATE TABLE former_ids (
	crew_id TEXT NOT NULL, 
	person_id INTEGER NOT NULL, 
	lobby_id INTEGER NOT NULL, 
	left_on DATE NOT NULL, 
	CONSTRAINT pk_former_ids PRIMARY KEY (crew_id), 
	CONSTRAINT fk_former_ids_lobby_id FOREIGN KEY(lobby_id) REFERENCES lobbies (id), 
	CONSTRAINT fk_former_ids_person_id FOREIGN KEY(person_id) REFERENCES people (id)
);
INSERT INTO "former_ids" VALUES('LAB2',2,1,'2026-06-01');
CREATE TABLE imports (
	id INTEGER NOT NULL, 
	at DATETIME NOT NULL, 
	actor TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	filename TEXT NOT NULL, 
	lobbies JSON NOT NULL, 
	saved INTEGER NOT NULL, 
	left_out INTEGER NOT NULL, 
	undone_in INTEGER, 
	CONSTRAINT pk_imports PRIMARY KEY (id), 
	CONSTRAINT fk_imports_undone_in FOREIGN KEY(undone_in) REFERENCES audit_entries (id)
);
INSERT INTO "imports" VALUES(1,'2026-01-05 12:00:00.000000','command line','sections','file.csv','["FAR", "LAB"]',7,0,NULL);
INSERT INTO "imports" VALUES(2,'2026-01-05 12:00:00.000000','command line','crew','file.csv','["LAB"]',8,0,NULL);
INSERT INTO "imports" VALUES(3,'2026-05-20 12:00:00.000000','command line','trips','file.csv','["LAB"]',2,0,NULL);
INSERT INTO "imports" VALUES(4,'2026-05-20 12:00:00.000000','command line','trips','file.csv','["LAB"]',2,0,NULL);
INSERT INTO "imports" VALUES(5,'2026-05-20 12:00:00.000000','command line','trips','file.csv','["LAB"]',1,0,NULL);
INSERT INTO "imports" VALUES(6,'2026-05-20 12:00:00.000000','command line','crew','file.csv','["LAB"]',1,0,47);
INSERT INTO "imports" VALUES(7,'2026-05-20 12:00:00.000000','command line','promotions','file.csv','["LAB"]',1,0,NULL);
INSERT INTO "imports" VALUES(8,'2026-05-20 12:00:00.000000','command line','register','file.csv','["LAB"]',1,0,NULL);
INSERT INTO "imports" VALUES(9,'2026-05-20 12:00:00.000000','command line','trips','file.csv','["LAB"]',2,0,NULL);
INSERT INTO "imports" VALUES(10,'2026-05-20 12:00:00.000000','command line','trips','file.csv','["LAB"]',1,0,NULL);
CREATE TABLE issued_due_lists (
	id INTEGER NOT NULL, 
	lobby_id INTEGER NOT NULL, 
	month DATE NOT NULL, 
	day DATE NOT NULL, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_issued_due_lists PRIMARY KEY (id), 
	CONSTRAINT fk_issued_due_lists_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_issued_due_lists_lobby_id FOREIGN KEY(lobby_id) REFERENCES lobbies (id), 
	CONSTRAINT fk_issued_due_lists_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id)
);
CREATE TABLE issued_files (
	list_id INTEGER NOT NULL, 
	format TEXT NOT NULL, 
	sha256 TEXT NOT NULL, 
	content BLOB NOT NULL, 
	CONSTRAINT pk_issued_files PRIMARY KEY (list_id, format), 
	CONSTRAINT fk_issued_files_list_id FOREIGN KEY(list_id) REFERENCES issued_due_lists (id)
);
CREATE TABLE line_changes (
	id INTEGER NOT NULL, 
	day DATE NOT NULL, 
	kind VARCHAR(32) NOT NULL, 
	route_id INTEGER NOT NULL, 
	line TEXT, 
	details TEXT NOT NULL, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_line_changes PRIMARY KEY (id), 
	CONSTRAINT fk_line_changes_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_line_changes_route_id FOREIGN KEY(route_id) REFERENCES routes (id), 
	CONSTRAINT fk_line_changes_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id)
);
CREATE TABLE lobbies (
	id INTEGER NOT NULL, 
	code TEXT NOT NULL, 
	name TEXT NOT NULL, 
	scheme TEXT, 
	requires_certificates BOOLEAN NOT NULL, 
	required_tests JSON NOT NULL, 
	opening_closed_on DATE, 
	version INTEGER NOT NULL, 
	CONSTRAINT pk_lobbies PRIMARY KEY (id), 
	CONSTRAINT uq_lobbies_code UNIQUE (code)
);
INSERT INTO "lobbies" VALUES(1,'LAB','','dfccil',0,'[]',NULL,1);
INSERT INTO "lobbies" VALUES(2,'FAR','','dfccil',0,'[]',NULL,1);
CREATE TABLE memories (
	person_id INTEGER NOT NULL, 
	content TEXT NOT NULL, 
	CONSTRAINT pk_memories PRIMARY KEY (person_id), 
	CONSTRAINT fk_memories_person_id FOREIGN KEY(person_id) REFERENCES people (id)
);
INSERT INTO "memories" VALUES(1,'1065234785 1:3
1:3 [null,[["2026-05-10",true,false,null],["2026-05-10",true,false,null]],null,null,[0,0,0],[],null]');
INSERT INTO "memories" VALUES(2,'1065234240 1:3');
INSERT INTO "memories" VALUES(3,'0 0:0');
INSERT INTO "memories" VALUES(4,'1065221280 0:0');
INSERT INTO "memories" VALUES(5,'1065221280 0:0');
INSERT INTO "memories" VALUES(6,'1065237120 1:3
1:3 ["2026-05-12",[],null,null,[0,0,0],[],null]');
INSERT INTO "memories" VALUES(7,'1065237360 1:3
1:3 [null,[["2026-05-12",true,true,null]],null,null,[0,0,0],[],null]');
INSERT INTO "memories" VALUES(8,'1065248640 1:3
1:1 [null,[["2026-05-20",true,false,null],["2026-05-20",true,false,null]],null,null,[0,0,0],[],null]
2:1 [null,[["2026-05-20",true,false,null]],null,null,[0,0,0],[],null]');
CREATE TABLE milestones (
	person_id INTEGER NOT NULL, 
	through BIGINT NOT NULL, 
	content TEXT NOT NULL, 
	CONSTRAINT pk_milestones PRIMARY KEY (person_id, through), 
	CONSTRAINT fk_milestones_person_id FOREIGN KEY(person_id) REFERENCES people (id)
);
CREATE TABLE notices (
	id INTEGER NOT NULL, 
	person_id INTEGER NOT NULL, 
	day DATE NOT NULL, 
	section TEXT NOT NULL, 
	valid_until DATE NOT NULL, 
	in_person BOOLEAN NOT NULL, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_notices PRIMARY KEY (id), 
	CONSTRAINT fk_notices_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_notices_person_id FOREIGN KEY(person_id) REFERENCES people (id), 
	CONSTRAINT fk_notices_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id)
);
CREATE TABLE opening_entries (
	id INTEGER NOT NULL, 
	person_id INTEGER NOT NULL, 
	section TEXT NOT NULL, 
	day DATE NOT NULL, 
	route_id INTEGER NOT NULL, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_opening_entries PRIMARY KEY (id), 
	CONSTRAINT fk_opening_entries_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_opening_entries_person_id FOREIGN KEY(person_id) REFERENCES people (id), 
	CONSTRAINT fk_opening_entries_route_id FOREIGN KEY(route_id) REFERENCES routes (id), 
	CONSTRAINT fk_opening_entries_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id)
);
INSERT INTO "opening_entries" VALUES(1,6,'OLD','2026-04-01',1,32,NULL);
CREATE TABLE other_tests (
	id INTEGER NOT NULL, 
	person_id INTEGER NOT NULL, 
	test TEXT NOT NULL, 
	due_date DATE NOT NULL, 
	tested_on DATE, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_other_tests PRIMARY KEY (id), 
	CONSTRAINT fk_other_tests_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_other_tests_person_id FOREIGN KEY(person_id) REFERENCES people (id), 
	CONSTRAINT fk_other_tests_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id)
);
CREATE TABLE people (
	id INTEGER NOT NULL, 
	crew_id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	grade VARCHAR(32) NOT NULL, 
	lobby_id INTEGER NOT NULL, 
	roster JSON NOT NULL, 
	retired_on DATE, 
	version INTEGER NOT NULL, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_people PRIMARY KEY (id), 
	CONSTRAINT fk_people_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_people_lobby_id FOREIGN KEY(lobby_id) REFERENCES lobbies (id), 
	CONSTRAINT fk_people_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id), 
	CONSTRAINT uq_people_crew_id UNIQUE (crew_id)
);
INSERT INTO "people" VALUES(1,'LAB1','Made-up 1','ALP',1,'["PLAIN"]',NULL,2,7,NULL);
INSERT INTO "people" VALUES(2,'FAR2','Made-up 2','LPG',2,'[]',NULL,3,8,NULL);
INSERT INTO "people" VALUES(3,'LAB3','Made-up 3','LPG',1,'["PLAIN"]',NULL,4,9,NULL);
INSERT INTO "people" VALUES(4,'LAB4','Made-up 4','TM',1,'["PLAIN"]',NULL,2,10,NULL);
INSERT INTO "people" VALUES(5,'LAB5','Made-up 5','LPG',1,'["PLAIN"]',NULL,3,11,NULL);
INSERT INTO "people" VALUES(6,'LAB6','Made-up 6','LPG',1,'["PLAIN"]','2026-04-30',3,12,NULL);
INSERT INTO "people" VALUES(7,'LAB7','Made-up 7','ALP',1,'["PLAIN"]',NULL,2,13,NULL);
INSERT INTO "people" VALUES(8,'LAB8','Made-up 8','ALP',1,'["PLAIN"]',NULL,2,14,NULL);
CREATE TABLE promotions (
	id INTEGER NOT NULL, 
	person_id INTEGER NOT NULL, 
	day DATE NOT NULL, 
	from_grade VARCHAR(32) NOT NULL, 
	to_grade VARCHAR(32) NOT NULL, 
	officiating BOOLEAN NOT NULL, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_promotions PRIMARY KEY (id), 
	CONSTRAINT fk_promotions_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_promotions_person_id FOREIGN KEY(person_id) REFERENCES people (id), 
	CONSTRAINT fk_promotions_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id)
);
INSERT INTO "promotions" VALUES(1,4,'2026-05-01','TM','SM',0,27,NULL);
INSERT INTO "promotions" VALUES(2,5,'2026-05-01','ALP','LPG',0,29,NULL);
CREATE TABLE proposals (
	id INTEGER NOT NULL, 
	person_id INTEGER NOT NULL, 
	kind VARCHAR(32) NOT NULL, 
	section TEXT NOT NULL, 
	route_id INTEGER NOT NULL, 
	trips INTEGER, 
	last_trip DATE, 
	reason TEXT NOT NULL, 
	proposed_by TEXT NOT NULL, 
	proposed_on DATE NOT NULL, 
	decision VARCHAR(32) NOT NULL, 
	decided_by TEXT, 
	decided_on DATE, 
	remark TEXT, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_proposals PRIMARY KEY (id), 
	CONSTRAINT fk_proposals_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_proposals_person_id FOREIGN KEY(person_id) REFERENCES people (id), 
	CONSTRAINT fk_proposals_route_id FOREIGN KEY(route_id) REFERENCES routes (id), 
	CONSTRAINT fk_proposals_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id)
);
CREATE TABLE routes (
	id INTEGER NOT NULL, 
	stations TEXT NOT NULL, 
	CONSTRAINT pk_routes PRIMARY KEY (id)
);
INSERT INTO "routes" VALUES(1,'PLA PLB PLC');
INSERT INTO "routes" VALUES(2,'HLA HLB');
INSERT INTO "routes" VALUES(3,'FRA FRB');
INSERT INTO "routes" VALUES(4,'PLA PLB');
INSERT INTO "routes" VALUES(5,'PLB PLC');
CREATE TABLE runs (
	id INTEGER NOT NULL, 
	person_id INTEGER NOT NULL, 
	departs BIGINT NOT NULL, 
	arrives BIGINT, 
	duty VARCHAR(32) NOT NULL, 
	route_id INTEGER NOT NULL, 
	line TEXT, 
	opening BOOLEAN NOT NULL, 
	train TEXT, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_runs PRIMARY KEY (id), 
	CONSTRAINT fk_runs_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_runs_person_id FOREIGN KEY(person_id) REFERENCES people (id), 
	CONSTRAINT fk_runs_route_id FOREIGN KEY(route_id) REFERENCES routes (id), 
	CONSTRAINT fk_runs_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id)
);
INSERT INTO "runs" VALUES(1,1,1065234240,NULL,'learning',1,NULL,0,NULL,16,NULL);
INSERT INTO "runs" VALUES(2,2,1065234240,NULL,'working',1,NULL,0,NULL,17,NULL);
INSERT INTO "runs" VALUES(3,1,1065234720,1065234780,'learning',4,NULL,0,NULL,19,NULL);
INSERT INTO "runs" VALUES(4,1,1065234785,1065234840,'learning',5,NULL,0,NULL,19,NULL);
INSERT INTO "runs" VALUES(5,3,1065235680,NULL,'working',1,NULL,0,NULL,22,24);
INSERT INTO "runs" VALUES(6,6,1065237120,NULL,'working',1,NULL,0,NULL,34,NULL);
INSERT INTO "runs" VALUES(7,7,1065237120,NULL,'learning',1,NULL,0,NULL,35,37);
INSERT INTO "runs" VALUES(8,7,1065237360,1065237540,'learning',1,NULL,0,NULL,38,NULL);
INSERT INTO "runs" VALUES(9,8,1065248640,NULL,'learning',1,NULL,0,NULL,42,NULL);
INSERT INTO "runs" VALUES(10,8,1065248640,NULL,'learning',4,NULL,0,NULL,44,NULL);
CREATE TABLE sections (
	id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	route_id INTEGER NOT NULL, 
	km JSON NOT NULL, 
	lobbies JSON NOT NULL, 
	version INTEGER NOT NULL, 
	entered_in INTEGER NOT NULL, 
	withdrawn_in INTEGER, 
	CONSTRAINT pk_sections PRIMARY KEY (id), 
	CONSTRAINT fk_sections_entered_in FOREIGN KEY(entered_in) REFERENCES audit_entries (id), 
	CONSTRAINT fk_sections_route_id FOREIGN KEY(route_id) REFERENCES routes (id), 
	CONSTRAINT fk_sections_withdrawn_in FOREIGN KEY(withdrawn_in) REFERENCES audit_entries (id), 
	CONSTRAINT uq_sections_name UNIQUE (name)
);
INSERT INTO "sections" VALUES(1,'PLAIN',1,'{}','["LAB"]',2,1,NULL);
INSERT INTO "sections" VALUES(2,'HILL',2,'{}','["LAB"]',1,3,NULL);
INSERT INTO "sections" VALUES(3,'FAR',3,'{}','["FAR"]',1,4,NULL);
CREATE TABLE settings (
	"key" TEXT NOT NULL, 
	value TEXT NOT NULL, 
	CONSTRAINT pk_settings PRIMARY KEY ("key")
);
INSERT INTO "settings" VALUES('engine','["1", "Amendment Slip 16", "Amendment Slip 20", "Amendment Slip 37"]');
INSERT INTO "settings" VALUES('railway_stamp','"50a93846dd13e12d91ad3a3b"');
CREATE TABLE sign_ins (
	digest TEXT NOT NULL, 
	user_id INTEGER NOT NULL, 
	began_at DATETIME NOT NULL, 
	CONSTRAINT pk_sign_ins PRIMARY KEY (digest), 
	CONSTRAINT fk_sign_ins_user_id FOREIGN KEY(user_id) REFERENCES users (id)
);
CREATE TABLE station_aliases (
	alias TEXT NOT NULL, 
	code TEXT NOT NULL, 
	CONSTRAINT pk_station_aliases PRIMARY KEY (alias), 
	CONSTRAINT fk_station_aliases_code FOREIGN KEY(code) REFERENCES stations (code)
);
CREATE TABLE stations (
	code TEXT NOT NULL, 
	name TEXT NOT NULL, 
	version INTEGER NOT NULL, 
	CONSTRAINT pk_stations PRIMARY KEY (code)
);
INSERT INTO "stations" VALUES('PLA','',0);
INSERT INTO "stations" VALUES('PLB','',0);
INSERT INTO "stations" VALUES('PLC','',0);
INSERT INTO "stations" VALUES('HLA','',0);
INSERT INTO "stations" VALUES('HLB','',0);
INSERT INTO "stations" VALUES('FRA','',0);
INSERT INTO "stations" VALUES('FRB','',0);
CREATE TABLE stretches (
	id INTEGER NOT NULL, 
	start_code TEXT NOT NULL, 
	end_code TEXT NOT NULL, 
	territory VARCHAR(32) NOT NULL, 
	extra_lines JSON NOT NULL, 
	CONSTRAINT pk_stretches PRIMARY KEY (id), 
	CONSTRAINT fk_stretches_end_code FOREIGN KEY(end_code) REFERENCES stations (code), 
	CONSTRAINT fk_stretches_start_code FOREIGN KEY(start_code) REFERENCES stations (code), 
	CONSTRAINT uq_stretches_start_code_end_code UNIQUE (start_code, end_code)
);
INSERT INTO "stretches" VALUES(1,'PLA','PLB','plain','[]');
INSERT INTO "stretches" VALUES(2,'PLB','PLC','plain','[]');
INSERT INTO "stretches" VALUES(3,'HLA','HLB','plain','[]');
INSERT INTO "stretches" VALUES(4,'FRA','FRB','plain','[]');
CREATE TABLE submissions (
	"key" TEXT NOT NULL, 
	at DATETIME NOT NULL, 
	CONSTRAINT pk_submissions PRIMARY KEY ("key")
);
CREATE TABLE user_lobbies (
	user_id INTEGER NOT NULL, 
	lobby_id INTEGER NOT NULL, 
	CONSTRAINT pk_user_lobbies PRIMARY KEY (user_id, lobby_id), 
	CONSTRAINT fk_user_lobbies_lobby_id FOREIGN KEY(lobby_id) REFERENCES lobbies (id), 
	CONSTRAINT fk_user_lobbies_user_id FOREIGN KEY(user_id) REFERENCES users (id)
);
CREATE TABLE users (
	id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	full_name TEXT NOT NULL, 
	designation TEXT NOT NULL, 
	password_hash TEXT NOT NULL, 
	roles JSON NOT NULL, 
	all_lobbies BOOLEAN NOT NULL, 
	person_id INTEGER, 
	language TEXT, 
	disabled BOOLEAN NOT NULL, 
	version INTEGER NOT NULL, password_is_temporary BOOLEAN DEFAULT 0 NOT NULL, last_signed_in DATETIME, 
	CONSTRAINT pk_users PRIMARY KEY (id), 
	CONSTRAINT fk_users_person_id FOREIGN KEY(person_id) REFERENCES people (id), 
	CONSTRAINT uq_users_name UNIQUE (name)
);
CREATE TABLE wrong_passwords (
	id INTEGER NOT NULL, 
	name_digest TEXT NOT NULL, 
	address TEXT NOT NULL, 
	at DATETIME NOT NULL, 
	CONSTRAINT pk_wrong_passwords PRIMARY KEY (id)
);
CREATE INDEX ix_audit_entries_at ON audit_entries (at);
CREATE INDEX ix_audit_entries_import_id ON audit_entries (import_id);
CREATE INDEX ix_audit_entries_person_id ON audit_entries (person_id);
CREATE INDEX ix_people_lobby_id ON people (lobby_id);
CREATE INDEX ix_declarations_person_id ON declarations (person_id);
CREATE INDEX ix_extra_orders_person_id ON extra_orders (person_id);
CREATE INDEX ix_former_ids_person_id ON former_ids (person_id);
CREATE INDEX ix_opening_entries_person_id ON opening_entries (person_id);
CREATE INDEX ix_promotions_person_id ON promotions (person_id);
CREATE INDEX ix_runs_person_id_departs ON runs (person_id, departs);
CREATE INDEX ix_breaches_person_id_departs ON breaches (person_id, departs);
CREATE INDEX ix_certificates_number ON certificates (number);
CREATE INDEX ix_certificates_person_id ON certificates (person_id);
CREATE INDEX ix_certificate_orders_certificate_id ON certificate_orders (certificate_id);
CREATE INDEX ix_extensions_certificate_id ON extensions (certificate_id);
CREATE INDEX ix_extensions_state ON extensions (state);
CREATE INDEX ix_extension_signatures_extension_id ON extension_signatures (extension_id);
CREATE INDEX ix_issued_due_lists_lobby_id ON issued_due_lists (lobby_id);
CREATE INDEX ix_notices_person_id ON notices (person_id);
CREATE INDEX ix_breach_notes_person_id ON breach_notes (person_id);
CREATE INDEX ix_breach_notes_run_id ON breach_notes (run_id);
CREATE INDEX ix_proposals_decision ON proposals (decision);
CREATE INDEX ix_proposals_person_id ON proposals (person_id);
CREATE TRIGGER audit_no_update BEFORE UPDATE ON audit_entries BEGIN SELECT RAISE(ABORT, 'The audit trail is append-only.'); END;
CREATE TRIGGER audit_no_delete BEFORE DELETE ON audit_entries BEGIN SELECT RAISE(ABORT, 'The audit trail is append-only.'); END;
CREATE TRIGGER audit_no_replace BEFORE INSERT ON audit_entries WHEN NEW.id <= (SELECT max(id) FROM audit_entries) BEGIN SELECT RAISE(ABORT, 'The audit trail is append-only.'); END;
CREATE INDEX ix_sign_ins_user_id ON sign_ins (user_id);
CREATE INDEX ix_absences_person_id ON absences (person_id);
CREATE INDEX ix_other_tests_person_id ON other_tests (person_id);
CREATE INDEX ix_bookings_day ON bookings (day);
CREATE INDEX ix_bookings_person_id ON bookings (person_id);
COMMIT;
