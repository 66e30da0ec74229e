BEGIN TRANSACTION;
CREATE TABLE about (
	"key" TEXT NOT NULL,
	value TEXT NOT NULL,
	PRIMARY KEY ("key")
);
INSERT INTO "about" VALUES('installation','53ec073a48924fbea8310d204d688b25');
INSERT INTO "about" VALUES('edition','36d9ca774bdc4e5a89eac4a430c706f4');
CREATE TABLE accounts (
	name TEXT NOT NULL,
	role TEXT NOT NULL,
	password_hash TEXT NOT NULL,
	created_at BIGINT NOT NULL,
	PRIMARY KEY (name)
);
INSERT INTO "accounts" VALUES('ana','operator','$argon2id$v=19$m=65536,t=3,p=4$tnK5Ghx4khm1RwvBl33trQ$oyOusSGxbzyWZkO+fVQSAIrqPOjdYSUgnfT+kn0QvU8',1748829960000);
CREATE TABLE alarm_events (
	id INTEGER NOT NULL,
	station TEXT NOT NULL,
	alarm_id BIGINT NOT NULL,
	time BIGINT NOT NULL,
	kind TEXT NOT NULL,
	"by" TEXT,
	text TEXT,
	PRIMARY KEY (id),
	CONSTRAINT fk_alarm_events_alarm_id FOREIGN KEY(alarm_id, station) REFERENCES alarms (id, station)
);
INSERT INTO "alarm_events" VALUES(1,'north',1,1748829720000,'raised',NULL,NULL);
INSERT INTO "alarm_events" VALUES(2,'north',1,1748829840000,'cleared',NULL,NULL);
INSERT INTO "alarm_events" VALUES(3,'north',1,1748829840000,'acknowledged','ana','reset the drive');
INSERT INTO "alarm_events" VALUES(4,'north',1,1748829840000,'comment','joão','rolamento ''quente''; 100% \ certo');
INSERT INTO "alarm_events" VALUES(5,'south',2,1748829960000,'raised',NULL,NULL);
CREATE TABLE alarms (
	id INTEGER NOT NULL,
	station TEXT NOT NULL,
	pump TEXT NOT NULL,
	rule TEXT NOT NULL,
	subject TEXT NOT NULL,
	priority TEXT NOT NULL,
	began_at BIGINT NOT NULL,
	raised_at BIGINT NOT NULL,
	cleared_at BIGINT,
	code TEXT NOT NULL,
	params TEXT NOT NULL,
	cause TEXT,
	alternatives TEXT NOT NULL,
	withdrawn_at BIGINT,
	acknowledged_at BIGINT,
	acknowledged_by TEXT,
	shelved_until BIGINT,
	live BOOLEAN NOT NULL,
	recorded_at BIGINT NOT NULL,
	announced BOOLEAN NOT NULL,
	PRIMARY KEY (id),
	CONSTRAINT uq_alarms_id_station UNIQUE (id, station)
);
INSERT INTO "alarms" VALUES(1,'north','p1','drive_fault','','high',1748829660000,1748829660000,1748829840000,'drive_fault','{"fault": 21}',NULL,'[]',NULL,1748829840000,'ana',NULL,1,1748829720000,0);
INSERT INTO "alarms" VALUES(2,'south','p1','drive_fault','','high',1748829900000,1748829900000,NULL,'drive_fault','{"fault": 7}',NULL,'[]',NULL,NULL,NULL,NULL,1,1748829960000,0);
CREATE TABLE announcements (
	alarm_id BIGINT NOT NULL,
	station TEXT NOT NULL,
	route TEXT NOT NULL,
	told TEXT NOT NULL,
	PRIMARY KEY (alarm_id, station, route),
	CONSTRAINT fk_announcements_alarm_id FOREIGN KEY(alarm_id, station) REFERENCES alarms (id, station)
);
INSERT INTO "announcements" VALUES(2,'south','duty','raised');
CREATE TABLE assessments (
	station TEXT NOT NULL,
	pump TEXT NOT NULL,
	state TEXT NOT NULL,
	PRIMARY KEY (station, pump)
);
INSERT INTO "assessments" VALUES('north','p1','{"state": "cannot_judge", "reason": "learning", "baseline": "none", "hours": 0, "efficiency": null, "expected_efficiency": null}');
INSERT INTO "assessments" VALUES('south','p1','{"state": "cannot_judge", "reason": "no_flow_meter", "baseline": "none", "hours": 0, "efficiency": null, "expected_efficiency": null}');
CREATE TABLE births (
	name TEXT NOT NULL,
	saved_at BIGINT NOT NULL,
	content TEXT NOT NULL,
	PRIMARY KEY (name)
);
CREATE TABLE blocks (
	id INTEGER NOT NULL,
	station TEXT NOT NULL,
	channel_id BIGINT NOT NULL,
	source_id INTEGER NOT NULL,
	first BIGINT NOT NULL,
	last BIGINT NOT NULL,
	count INTEGER NOT NULL,
	low DOUBLE NOT NULL,
	high DOUBLE NOT NULL,
	data BLOB NOT NULL,
	PRIMARY KEY (id),
	CONSTRAINT fk_blocks_channel_id FOREIGN KEY(channel_id, station) REFERENCES channels (id, station),
	CONSTRAINT fk_blocks_source_id FOREIGN KEY(source_id) REFERENCES sources (id)
);
INSERT INTO "blocks" VALUES(1,'north',1,1,1748822400000,1748825940000,60,100.0,100.0,X'02001CF02D9701000000000000000059403B000000043C000000010000000001000000000128B52FFD6028008D000028C0C0D4010004100033959FF793F96C03');
INSERT INTO "blocks" VALUES(2,'north',2,1,1748822400000,1748825940000,60,20.0,20.0,X'02001CF02D9701000000000000000034403B000000043C000000010000000001000000000128B52FFD6028008D000028C0C0D4010004100033959FF793F96C03');
INSERT INTO "blocks" VALUES(3,'south',4,3,1748829900000,1748829960000,2,7.0,7.0,X'02E08C622E970100000000000000001C40010000000402000000010000000001000000000128B52FFD2006310000C0D401000000');
CREATE TABLE changes (
	id INTEGER NOT NULL,
	time BIGINT NOT NULL,
	"by" TEXT NOT NULL,
	origin TEXT NOT NULL,
	action TEXT NOT NULL,
	target TEXT NOT NULL,
	PRIMARY KEY (id)
);
INSERT INTO "changes" VALUES(1,1748829960000,'ana','192.0.2.1','acknowledge','1');
CREATE TABLE channels (
	id INTEGER NOT NULL,
	station TEXT NOT NULL,
	pump TEXT NOT NULL,
	signal TEXT NOT NULL,
	PRIMARY KEY (id),
	CONSTRAINT uq_channels_station_pump_signal UNIQUE (station, pump, signal),
	CONSTRAINT uq_channels_id_station UNIQUE (id, station)
);
INSERT INTO "channels" VALUES(1,'north','p1','flow');
INSERT INTO "channels" VALUES(2,'north','p1','power');
INSERT INTO "channels" VALUES(3,'north','p1','fault');
INSERT INTO "channels" VALUES(4,'south','p1','fault');
CREATE TABLE checkpoints (
	station TEXT NOT NULL,
	pump TEXT NOT NULL,
	time BIGINT NOT NULL,
	state BLOB NOT NULL,
	PRIMARY KEY (station, pump, time)
);
CREATE TABLE decisions (
	id INTEGER NOT NULL,
	station TEXT NOT NULL,
	pump TEXT NOT NULL,
	kind TEXT NOT NULL,
	start BIGINT NOT NULL,
	"end" BIGINT NOT NULL,
	details TEXT NOT NULL,
	note TEXT NOT NULL,
	"by" TEXT NOT NULL,
	made_at BIGINT NOT NULL,
	revoked_at BIGINT,
	PRIMARY KEY (id)
);
INSERT INTO "decisions" VALUES(1,'north','p1','correction',1748822400000,1748829600000,'{"signal": "flow", "scale": 1.5, "offset": 0}','wrong pipe size','ana',1748829600000,NULL);
INSERT INTO "decisions" VALUES(2,'south','p1','out_of_service',1748916000000,1749002400000,'{}','bearings','bo',1748829960000,NULL);
CREATE TABLE device_reports (
	station TEXT NOT NULL,
	device TEXT NOT NULL,
	worker TEXT NOT NULL,
	report TEXT NOT NULL,
	PRIMARY KEY (station, device)
);
CREATE TABLE holdings (
	station TEXT NOT NULL,
	worker TEXT NOT NULL,
	client_id TEXT,
	PRIMARY KEY (station)
);
CREATE TABLE intervals (
	station TEXT NOT NULL,
	pump TEXT NOT NULL,
	start BIGINT NOT NULL,
	data_s DOUBLE NOT NULL,
	power_s DOUBLE NOT NULL,
	energy_kwh DOUBLE NOT NULL,
	estimated_kwh DOUBLE NOT NULL,
	flow_s DOUBLE NOT NULL,
	volume_m3 DOUBLE NOT NULL,
	estimated_m3 DOUBLE NOT NULL,
	state_s DOUBLE NOT NULL,
	run_s DOUBLE NOT NULL,
	starts DOUBLE NOT NULL,
	hydraulic_kwh DOUBLE NOT NULL,
	hydraulic_input_kwh DOUBLE NOT NULL,
	paired_kwh DOUBLE NOT NULL,
	paired_m3 DOUBLE NOT NULL,
	reactive_kvarh DOUBLE NOT NULL,
	reactive_paired_kwh DOUBLE NOT NULL,
	steady_s DOUBLE NOT NULL,
	critical_s DOUBLE NOT NULL,
	under_minimum_s DOUBLE NOT NULL,
	flow DOUBLE,
	head DOUBLE,
	power DOUBLE,
	reactive_power DOUBLE,
	speed DOUBLE,
	inlet DOUBLE,
	outlet_gauge DOUBLE,
	main_flow DOUBLE,
	resting_outlet DOUBLE,
	zone_pressure DOUBLE,
	critical_pressure DOUBLE,
	discharge_pressure DOUBLE,
	PRIMARY KEY (station, pump, start)
)
 WITHOUT ROWID
;
INSERT INTO "intervals" VALUES('north','',1748822400000,900.0,900.0,4.99999999999999911182e+00,0.0,900.0,37.5,0.0,900.0,900.0,0.0,0.0,0.0,4.99999999999999911182e+00,37.5,0.0,0.0,900.0,0.0,0.0,150.0,NULL,20.0,NULL,NULL,NULL,NULL,150.0,NULL,NULL,NULL,NULL);
INSERT INTO "intervals" VALUES('north','',1748823300000,900.0,900.0,4.99999999999999911182e+00,0.0,900.0,37.5,0.0,900.0,900.0,0.0,0.0,0.0,4.99999999999999911182e+00,37.5,0.0,0.0,900.0,0.0,0.0,150.0,NULL,20.0,NULL,NULL,NULL,NULL,150.0,NULL,NULL,NULL,NULL);
INSERT INTO "intervals" VALUES('north','',1748824200000,900.0,900.0,4.99999999999999911182e+00,0.0,900.0,37.5,0.0,900.0,900.0,0.0,0.0,0.0,4.99999999999999911182e+00,37.5,0.0,0.0,900.0,0.0,0.0,150.0,NULL,20.0,NULL,NULL,NULL,NULL,150.0,NULL,NULL,NULL,NULL);
INSERT INTO "intervals" VALUES('north','',1748825100000,900.0,900.0,4.99999999999999911182e+00,0.0,900.0,37.5,0.0,900.0,900.0,0.0,0.0,0.0,4.99999999999999911182e+00,37.5,0.0,0.0,900.0,0.0,0.0,150.0,NULL,20.0,NULL,NULL,NULL,NULL,150.0,NULL,NULL,NULL,NULL);
INSERT INTO "intervals" VALUES('north','',1748829600000,240.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "intervals" VALUES('north','p1',1748822400000,900.0,900.0,4.99999999999999911182e+00,0.0,900.0,37.5,0.0,900.0,900.0,0.0,0.0,0.0,4.99999999999999911182e+00,37.5,0.0,0.0,900.0,0.0,0.0,150.0,NULL,20.0,NULL,1.0,NULL,NULL,150.0,NULL,NULL,NULL,NULL);
INSERT INTO "intervals" VALUES('north','p1',1748823300000,900.0,900.0,4.99999999999999911182e+00,0.0,900.0,37.5,0.0,900.0,900.0,0.0,0.0,0.0,4.99999999999999911182e+00,37.5,0.0,0.0,900.0,0.0,0.0,150.0,NULL,20.0,NULL,1.0,NULL,NULL,150.0,NULL,NULL,NULL,NULL);
INSERT INTO "intervals" VALUES('north','p1',1748824200000,900.0,900.0,4.99999999999999911182e+00,0.0,900.0,37.5,0.0,900.0,900.0,0.0,0.0,0.0,4.99999999999999911182e+00,37.5,0.0,0.0,900.0,0.0,0.0,150.0,NULL,20.0,NULL,1.0,NULL,NULL,150.0,NULL,NULL,NULL,NULL);
INSERT INTO "intervals" VALUES('north','p1',1748825100000,900.0,900.0,4.99999999999999911182e+00,0.0,900.0,37.5,0.0,900.0,900.0,0.0,0.0,0.0,4.99999999999999911182e+00,37.5,0.0,0.0,900.0,0.0,0.0,150.0,NULL,20.0,NULL,1.0,NULL,NULL,150.0,NULL,NULL,NULL,NULL);
INSERT INTO "intervals" VALUES('north','p1',1748829600000,240.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "intervals" VALUES('south','',1748829600000,60.001,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "intervals" VALUES('south','p1',1748829600000,60.001,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE outbox (
	id INTEGER NOT NULL,
	route TEXT NOT NULL,
	target INTEGER NOT NULL,
	"key" TEXT,
	kind TEXT NOT NULL,
	title TEXT NOT NULL,
	body TEXT NOT NULL,
	created_at BIGINT NOT NULL,
	attempts INTEGER NOT NULL,
	due_at BIGINT,
	sent_at BIGINT,
	error TEXT,
	PRIMARY KEY (id)
);
INSERT INTO "outbox" VALUES(1,'duty',0,NULL,'failure','Trip','South P1',1748829960000,0,1748829960000,NULL,NULL);
CREATE TABLE progress (
	station TEXT NOT NULL,
	state TEXT NOT NULL,
	PRIMARY KEY (station)
);
INSERT INTO "progress" VALUES('north','{"fingerprint": "fbe302ba103914097ecaa09aad917ffe20e7621bece8ed6067eb6934cf3ee6fe", "baseline_choices": "2925a7b520103070bbe0f77df7696318cd45d56641462fb75ae383b262e4f58b", "recent_id": 2, "unfolded_since": 1748829720000, "frozen_until": 315532800000, "expired_to": 0, "warned_at": 0, "live_since": 1748829660000, "held_from": null, "verdict_at": null, "slow_from": null, "slow_ran_until": 1748828700000, "sensors": {"p1": {"power": {"extent": [1748822400000, 1748825940001], "usual": 21.134890398366476, "usual_as_of": 1748829600000}, "flow": {"extent": [1748822400000, 1748825940001], "usual": 105.92537251772897, "usual_as_of": 1748829600000}, "fault": {"extent": [1748829660000, 1748829840001], "usual": 0.0, "usual_as_of": 1748829720000}}}, "solo_sizes": {}}');
INSERT INTO "progress" VALUES('south','{"fingerprint": "1c3b4b928c477475275bca90ab9b81621c36ba6e28a5e9a9d778bcd4b167757d", "baseline_choices": "2925a7b520103070bbe0f77df7696318cd45d56641462fb75ae383b262e4f58b", "recent_id": 3, "unfolded_since": 1748829960000, "frozen_until": 315532800000, "expired_to": 0, "warned_at": 0, "live_since": 1748829900000, "held_from": 1748829960000, "verdict_at": null, "slow_from": 1748828700000, "slow_ran_until": 1748828700000, "sensors": {"p1": {"fault": {"extent": [1748829900000, 1748829960001], "usual": 0.0, "usual_as_of": 1748829960000}}}, "solo_sizes": {}}');
CREATE TABLE pumpwatch_format (
	version_num VARCHAR(32) NOT NULL,
	PRIMARY KEY (version_num)
);
INSERT INTO "pumpwatch_format" VALUES('0001');
CREATE TABLE recent (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	station TEXT NOT NULL,
	data BLOB NOT NULL
);
INSERT INTO "recent" VALUES(1,'north',X'030000000300000060E35E2E9701000000000000000035400300000003000000C0CD5F2E970100000000000000003540');
INSERT INTO "recent" VALUES(2,'north',X'030000000300000020B8602E970100000000000000000000030000000300000080A2612E970100000000000000000000');
CREATE TABLE relayed_posts (
	device TEXT NOT NULL,
	point TEXT NOT NULL,
	arrival BIGINT NOT NULL,
	first BIGINT NOT NULL,
	last BIGINT NOT NULL,
	PRIMARY KEY (device, point)
);
CREATE TABLE sessions (
	digest TEXT NOT NULL,
	account TEXT NOT NULL,
	used_at BIGINT NOT NULL,
	PRIMARY KEY (digest),
	CONSTRAINT fk_sessions_account FOREIGN KEY(account) REFERENCES accounts (name)
);
CREATE TABLE sign_in_attempts (
	id INTEGER NOT NULL,
	name_digest TEXT NOT NULL,
	address TEXT NOT NULL,
	time BIGINT NOT NULL,
	PRIMARY KEY (id)
);
CREATE TABLE snapshots (
	station TEXT NOT NULL,
	expires_at BIGINT NOT NULL,
	state TEXT NOT NULL,
	PRIMARY KEY (station)
);
CREATE TABLE sources (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	kind TEXT NOT NULL,
	name TEXT NOT NULL,
	max_age BIGINT NOT NULL,
	state TEXT NOT NULL,
	created_at BIGINT NOT NULL,
	target TEXT,
	digest TEXT
);
INSERT INTO "sources" VALUES(1,'import','test',0,'stored',1748829600000,'north','1f3d17a5de3f2002728e825ad3399bdd4adad543466e31e8c2561b198b735014');
INSERT INTO "sources" VALUES(2,'import','test',0,'undone',1748829600000,'north','aae2c856921016c9e363ad43d901f7a2892f1c4c54504b51bfc347a500be927e');
INSERT INTO "sources" VALUES(3,'device','test',0,'stored',1748829720000,NULL,NULL);
CREATE TABLE stale (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
	station TEXT NOT NULL,
	channel_id BIGINT NOT NULL,
	first BIGINT NOT NULL,
	last BIGINT NOT NULL,
	CONSTRAINT fk_stale_channel_id FOREIGN KEY(channel_id, station) REFERENCES channels (id, station)
);
CREATE TABLE tokens (
	name TEXT NOT NULL,
	role TEXT NOT NULL,
	digest TEXT NOT NULL,
	created_at BIGINT NOT NULL,
	expires_at BIGINT,
	PRIMARY KEY (name),
	CONSTRAINT uq_tokens_digest UNIQUE (digest)
);
INSERT INTO "tokens" VALUES('prometheus','metrics','37057d09b833ee2b3779172a6e4da3a0d7b0da4428f78e3acc08f8ad69e14144',1748829960000,NULL);
CREATE TABLE workers (
	id TEXT NOT NULL,
	name TEXT NOT NULL,
	seen_at BIGINT NOT NULL,
	PRIMARY KEY (id)
);
CREATE INDEX recent_by_station ON recent (station, id);
CREATE INDEX decisions_by_station ON decisions (station);
CREATE INDEX alarms_shelved ON alarms (shelved_until);
CREATE INDEX alarms_to_announce ON alarms (live, announced);
CREATE INDEX alarms_by_station ON alarms (station, cleared_at);
CREATE INDEX ix_outbox_due_at ON outbox (due_at);
CREATE INDEX ix_outbox_key ON outbox ("key");
CREATE INDEX ix_relayed_posts_arrival ON relayed_posts (arrival);
CREATE INDEX ix_sessions_account ON sessions (account);
CREATE INDEX ix_stale_station ON stale (station);
CREATE INDEX blocks_by_first ON blocks (channel_id, first);
CREATE INDEX blocks_by_source ON blocks (source_id);
CREATE INDEX blocks_by_last ON blocks (channel_id, last, first, source_id, count);
CREATE INDEX ix_alarm_events_alarm_id ON alarm_events (alarm_id);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('sources',3);
INSERT INTO "sqlite_sequence" VALUES('stale',5);
INSERT INTO "sqlite_sequence" VALUES('recent',3);
COMMIT;
