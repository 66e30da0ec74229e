CREATE TABLE public.about (
    key text NOT NULL COLLATE pg_catalog."C",
    value text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.accounts (
    name text NOT NULL COLLATE pg_catalog."C",
    role text NOT NULL COLLATE pg_catalog."C",
    password_hash text NOT NULL COLLATE pg_catalog."C",
    created_at bigint NOT NULL
);
CREATE TABLE public.alarm_events (
    id bigint NOT NULL,
    station text NOT NULL COLLATE pg_catalog."C",
    alarm_id bigint NOT NULL,
    "time" bigint NOT NULL,
    kind text NOT NULL COLLATE pg_catalog."C",
    by text COLLATE pg_catalog."C",
    text text COLLATE pg_catalog."C"
);
CREATE SEQUENCE public.alarm_events_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.alarm_events_id_seq OWNED BY public.alarm_events.id;
CREATE TABLE public.alarms (
    id bigint NOT NULL,
    station text NOT NULL COLLATE pg_catalog."C",
    pump text NOT NULL COLLATE pg_catalog."C",
    rule text NOT NULL COLLATE pg_catalog."C",
    subject text NOT NULL COLLATE pg_catalog."C",
    priority text NOT NULL COLLATE pg_catalog."C",
    began_at bigint NOT NULL,
    raised_at bigint NOT NULL,
    cleared_at bigint,
    code text NOT NULL COLLATE pg_catalog."C",
    params text NOT NULL,
    cause text COLLATE pg_catalog."C",
    alternatives text NOT NULL,
    withdrawn_at bigint,
    acknowledged_at bigint,
    acknowledged_by text COLLATE pg_catalog."C",
    shelved_until bigint,
    live boolean NOT NULL,
    recorded_at bigint NOT NULL,
    announced boolean NOT NULL
);
CREATE SEQUENCE public.alarms_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.alarms_id_seq OWNED BY public.alarms.id;
CREATE TABLE public.announcements (
    alarm_id bigint NOT NULL,
    station text NOT NULL COLLATE pg_catalog."C",
    route text NOT NULL COLLATE pg_catalog."C",
    told text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.assessments (
    station text NOT NULL COLLATE pg_catalog."C",
    pump text NOT NULL COLLATE pg_catalog."C",
    state text NOT NULL
);
CREATE TABLE public.births (
    name text NOT NULL COLLATE pg_catalog."C",
    saved_at bigint NOT NULL,
    content text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE public.blocks (
    id bigint NOT NULL,
    station text NOT NULL COLLATE pg_catalog."C",
    channel_id bigint NOT NULL,
    source_id bigint NOT NULL,
    first bigint NOT NULL,
    last bigint NOT NULL,
    count integer NOT NULL,
    low double precision NOT NULL,
    high double precision NOT NULL,
    data bytea NOT NULL
);
CREATE SEQUENCE public.blocks_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.blocks_id_seq OWNED BY public.blocks.id;
CREATE TABLE public.changes (
    id bigint NOT NULL,
    "time" bigint NOT NULL,
    by text NOT NULL COLLATE pg_catalog."C",
    origin text NOT NULL COLLATE pg_catalog."C",
    action text NOT NULL COLLATE pg_catalog."C",
    target text NOT NULL COLLATE pg_catalog."C"
);
CREATE SEQUENCE public.changes_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.changes_id_seq OWNED BY public.changes.id;
CREATE TABLE public.channels (
    id bigint NOT NULL,
    station text NOT NULL COLLATE pg_catalog."C",
    pump text NOT NULL COLLATE pg_catalog."C",
    signal text NOT NULL COLLATE pg_catalog."C"
);
CREATE SEQUENCE public.channels_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.channels_id_seq OWNED BY public.channels.id;
CREATE TABLE public.checkpoints (
    station text NOT NULL COLLATE pg_catalog."C",
    pump text NOT NULL COLLATE pg_catalog."C",
    "time" bigint NOT NULL,
    state bytea NOT NULL
);
CREATE TABLE public.decisions (
    id bigint NOT NULL,
    station text NOT NULL COLLATE pg_catalog."C",
    pump text NOT NULL COLLATE pg_catalog."C",
    kind text NOT NULL COLLATE pg_catalog."C",
    start bigint NOT NULL,
    "end" bigint NOT NULL,
    details text NOT NULL,
    note text NOT NULL COLLATE pg_catalog."C",
    by text NOT NULL COLLATE pg_catalog."C",
    made_at bigint NOT NULL,
    revoked_at bigint
);
CREATE SEQUENCE public.decisions_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.decisions_id_seq OWNED BY public.decisions.id;
CREATE TABLE public.device_reports (
    station text NOT NULL COLLATE pg_catalog."C",
    device text NOT NULL COLLATE pg_catalog."C",
    worker text NOT NULL COLLATE pg_catalog."C",
    report text NOT NULL
);
CREATE TABLE public.holdings (
    station text NOT NULL COLLATE pg_catalog."C",
    worker text NOT NULL COLLATE pg_catalog."C",
    client_id text COLLATE pg_catalog."C"
);
CREATE TABLE public.intervals (
    station text NOT NULL COLLATE pg_catalog."C",
    pump text NOT NULL COLLATE pg_catalog."C",
    start bigint NOT NULL,
    data_s double precision NOT NULL,
    power_s double precision NOT NULL,
    energy_kwh double precision NOT NULL,
    estimated_kwh double precision NOT NULL,
    flow_s double precision NOT NULL,
    volume_m3 double precision NOT NULL,
    estimated_m3 double precision NOT NULL,
    state_s double precision NOT NULL,
    run_s double precision NOT NULL,
    starts double precision NOT NULL,
    hydraulic_kwh double precision NOT NULL,
    hydraulic_input_kwh double precision NOT NULL,
    paired_kwh double precision NOT NULL,
    paired_m3 double precision NOT NULL,
    reactive_kvarh double precision NOT NULL,
    reactive_paired_kwh double precision NOT NULL,
    steady_s double precision NOT NULL,
    critical_s double precision NOT NULL,
    under_minimum_s double precision NOT NULL,
    flow double precision,
    head double precision,
    power double precision,
    reactive_power double precision,
    speed double precision,
    inlet double precision,
    outlet_gauge double precision,
    main_flow double precision,
    resting_outlet double precision,
    zone_pressure double precision,
    critical_pressure double precision,
    discharge_pressure double precision
);
CREATE TABLE public.outbox (
    id bigint NOT NULL,
    route text NOT NULL COLLATE pg_catalog."C",
    target integer NOT NULL,
    key text COLLATE pg_catalog."C",
    kind text NOT NULL COLLATE pg_catalog."C",
    title text NOT NULL COLLATE pg_catalog."C",
    body text NOT NULL COLLATE pg_catalog."C",
    created_at bigint NOT NULL,
    attempts integer NOT NULL,
    due_at bigint,
    sent_at bigint,
    error text COLLATE pg_catalog."C"
);
CREATE SEQUENCE public.outbox_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.outbox_id_seq OWNED BY public.outbox.id;
CREATE TABLE public.progress (
    station text NOT NULL COLLATE pg_catalog."C",
    state text NOT NULL
);
CREATE TABLE public.pumpwatch_format (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.recent (
    id bigint NOT NULL,
    station text NOT NULL COLLATE pg_catalog."C",
    data bytea NOT NULL
);
CREATE SEQUENCE public.recent_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.recent_id_seq OWNED BY public.recent.id;
CREATE TABLE public.relayed_posts (
    device text NOT NULL COLLATE pg_catalog."C",
    point text NOT NULL COLLATE pg_catalog."C",
    arrival bigint NOT NULL,
    first bigint NOT NULL,
    last bigint NOT NULL
);
CREATE TABLE public.sessions (
    digest text NOT NULL COLLATE pg_catalog."C",
    account text NOT NULL COLLATE pg_catalog."C",
    used_at bigint NOT NULL
);
CREATE TABLE public.sign_in_attempts (
    id bigint NOT NULL,
    name_digest text NOT NULL COLLATE pg_catalog."C",
    address text NOT NULL COLLATE pg_catalog."C",
    "time" bigint NOT NULL
);
CREATE SEQUENCE public.sign_in_attempts_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.sign_in_attempts_id_seq OWNED BY public.sign_in_attempts.id;
CREATE TABLE public.snapshots (
    station text NOT NULL COLLATE pg_catalog."C",
    expires_at bigint NOT NULL,
    state text NOT NULL
);
CREATE TABLE public.sources (
    id bigint NOT NULL,
    kind text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    max_age bigint NOT NULL,
    state text NOT NULL COLLATE pg_catalog."C",
    created_at bigint NOT NULL,
    target text COLLATE pg_catalog."C",
    digest text COLLATE pg_catalog."C"
);
CREATE SEQUENCE public.sources_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.sources_id_seq OWNED BY public.sources.id;
CREATE TABLE public.stale (
    id bigint NOT NULL,
    station text NOT NULL COLLATE pg_catalog."C",
    channel_id bigint NOT NULL,
    first bigint NOT NULL,
    last bigint NOT NULL
);
CREATE SEQUENCE public.stale_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.stale_id_seq OWNED BY public.stale.id;
CREATE TABLE public.tokens (
    name text NOT NULL COLLATE pg_catalog."C",
    role text NOT NULL COLLATE pg_catalog."C",
    digest text NOT NULL COLLATE pg_catalog."C",
    created_at bigint NOT NULL,
    expires_at bigint
);
CREATE TABLE public.workers (
    id text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    seen_at bigint NOT NULL
);
ALTER TABLE ONLY public.alarm_events ALTER COLUMN id SET DEFAULT nextval('public.alarm_events_id_seq'::regclass);
ALTER TABLE ONLY public.alarms ALTER COLUMN id SET DEFAULT nextval('public.alarms_id_seq'::regclass);
ALTER TABLE ONLY public.blocks ALTER COLUMN id SET DEFAULT nextval('public.blocks_id_seq'::regclass);
ALTER TABLE ONLY public.changes ALTER COLUMN id SET DEFAULT nextval('public.changes_id_seq'::regclass);
ALTER TABLE ONLY public.channels ALTER COLUMN id SET DEFAULT nextval('public.channels_id_seq'::regclass);
ALTER TABLE ONLY public.decisions ALTER COLUMN id SET DEFAULT nextval('public.decisions_id_seq'::regclass);
ALTER TABLE ONLY public.outbox ALTER COLUMN id SET DEFAULT nextval('public.outbox_id_seq'::regclass);
ALTER TABLE ONLY public.recent ALTER COLUMN id SET DEFAULT nextval('public.recent_id_seq'::regclass);
ALTER TABLE ONLY public.sign_in_attempts ALTER COLUMN id SET DEFAULT nextval('public.sign_in_attempts_id_seq'::regclass);
ALTER TABLE ONLY public.sources ALTER COLUMN id SET DEFAULT nextval('public.sources_id_seq'::regclass);
ALTER TABLE ONLY public.stale ALTER COLUMN id SET DEFAULT nextval('public.stale_id_seq'::regclass);
INSERT INTO public.about VALUES ('edition', '6fc3ed98ec7145568bdf969ca080b15d');
INSERT INTO public.about VALUES ('installation', 'efe78b7e1793a6b7ec49052bb9fc388e');
INSERT INTO public.accounts VALUES ('ana', 'operator', '$argon2id$v=19$m=65536,t=3,p=4$YIMFQOUPKd9TBaxMYxAB2A$yJT38PpZbZmPiUtfj6NloYPmxy2vHfWlVY/kw3YIAH0', 1748829960000);
INSERT INTO public.alarm_events VALUES (1, 'north', 1, 1748829720000, 'raised', NULL, NULL);
INSERT INTO public.alarm_events VALUES (2, 'north', 1, 1748829840000, 'cleared', NULL, NULL);
INSERT INTO public.alarm_events VALUES (3, 'north', 1, 1748829840000, 'acknowledged', 'ana', 'reset the drive');
INSERT INTO public.alarm_events VALUES (4, 'north', 1, 1748829840000, 'comment', 'joão', 'rolamento ''quente''; 100% \ certo');
INSERT INTO public.alarm_events VALUES (5, 'south', 2, 1748829960000, 'raised', NULL, NULL);
INSERT INTO public.alarms VALUES (1, 'north', 'p1', 'drive_fault', '', 'high', 1748829660000, 1748829660000, 1748829840000, 'drive_fault', '{"fault": 21}', NULL, '[]', NULL, 1748829840000, 'ana', NULL, true, 1748829720000, false);
INSERT INTO public.alarms VALUES (2, 'south', 'p1', 'drive_fault', '', 'high', 1748829900000, 1748829900000, NULL, 'drive_fault', '{"fault": 7}', NULL, '[]', NULL, NULL, NULL, NULL, true, 1748829960000, false);
INSERT INTO public.announcements VALUES (2, 'south', 'duty', 'raised');
INSERT INTO public.assessments VALUES ('north', 'p1', '{"state": "cannot_judge", "reason": "learning", "baseline": "none", "hours": 0, "efficiency": null, "expected_efficiency": null}');
INSERT INTO public.assessments VALUES ('south', 'p1', '{"state": "cannot_judge", "reason": "no_flow_meter", "baseline": "none", "hours": 0, "efficiency": null, "expected_efficiency": null}');
INSERT INTO public.blocks VALUES (1, 'north', 1, 1, 1748822400000, 1748825940000, 60, 100, 100, '\x02001cf02d9701000000000000000059403b000000043c000000010000000001000000000128b52ffd6028008d000028c0c0d4010004100033959ff793f96c03');
INSERT INTO public.blocks VALUES (2, 'north', 2, 1, 1748822400000, 1748825940000, 60, 20, 20, '\x02001cf02d9701000000000000000034403b000000043c000000010000000001000000000128b52ffd6028008d000028c0c0d4010004100033959ff793f96c03');
INSERT INTO public.blocks VALUES (4, 'south', 4, 3, 1748829900000, 1748829960000, 2, 7, 7, '\x02e08c622e970100000000000000001c40010000000402000000010000000001000000000128b52ffd2006310000c0d401000000');
INSERT INTO public.changes VALUES (1, 1748829960000, 'ana', '192.0.2.1', 'acknowledge', '1');
INSERT INTO public.channels VALUES (1, 'north', 'p1', 'flow');
INSERT INTO public.channels VALUES (2, 'north', 'p1', 'power');
INSERT INTO public.channels VALUES (3, 'north', 'p1', 'fault');
INSERT INTO public.channels VALUES (4, 'south', 'p1', 'fault');
INSERT INTO public.decisions VALUES (1, 'north', 'p1', 'correction', 1748822400000, 1748829600000, '{"signal": "flow", "scale": 1.5, "offset": 0}', 'wrong pipe size', 'ana', 1748829600000, NULL);
INSERT INTO public.decisions VALUES (2, 'south', 'p1', 'out_of_service', 1748916000000, 1749002400000, '{}', 'bearings', 'bo', 1748829960000, NULL);
INSERT INTO public.intervals VALUES ('north', 'p1', 1748822400000, 900, 900, 4.999999999999999, 0, 900, 37.5, 0, 900, 900, 0, 0, 0, 4.999999999999999, 37.5, 0, 0, 900, 0, 0, 150, NULL, 20, NULL, 1, NULL, NULL, 150, NULL, NULL, NULL, NULL);
INSERT INTO public.intervals VALUES ('north', 'p1', 1748823300000, 900, 900, 4.999999999999999, 0, 900, 37.5, 0, 900, 900, 0, 0, 0, 4.999999999999999, 37.5, 0, 0, 900, 0, 0, 150, NULL, 20, NULL, 1, NULL, NULL, 150, NULL, NULL, NULL, NULL);
INSERT INTO public.intervals VALUES ('north', 'p1', 1748824200000, 900, 900, 4.999999999999999, 0, 900, 37.5, 0, 900, 900, 0, 0, 0, 4.999999999999999, 37.5, 0, 0, 900, 0, 0, 150, NULL, 20, NULL, 1, NULL, NULL, 150, NULL, NULL, NULL, NULL);
INSERT INTO public.intervals VALUES ('north', 'p1', 1748825100000, 900, 900, 4.999999999999999, 0, 900, 37.5, 0, 900, 900, 0, 0, 0, 4.999999999999999, 37.5, 0, 0, 900, 0, 0, 150, NULL, 20, NULL, 1, NULL, NULL, 150, NULL, NULL, NULL, NULL);
INSERT INTO public.intervals VALUES ('north', '', 1748822400000, 900, 900, 4.999999999999999, 0, 900, 37.5, 0, 900, 900, 0, 0, 0, 4.999999999999999, 37.5, 0, 0, 900, 0, 0, 150, NULL, 20, NULL, NULL, NULL, NULL, 150, NULL, NULL, NULL, NULL);
INSERT INTO public.intervals VALUES ('north', '', 1748823300000, 900, 900, 4.999999999999999, 0, 900, 37.5, 0, 900, 900, 0, 0, 0, 4.999999999999999, 37.5, 0, 0, 900, 0, 0, 150, NULL, 20, NULL, NULL, NULL, NULL, 150, NULL, NULL, NULL, NULL);
INSERT INTO public.intervals VALUES ('north', '', 1748824200000, 900, 900, 4.999999999999999, 0, 900, 37.5, 0, 900, 900, 0, 0, 0, 4.999999999999999, 37.5, 0, 0, 900, 0, 0, 150, NULL, 20, NULL, NULL, NULL, NULL, 150, NULL, NULL, NULL, NULL);
INSERT INTO public.intervals VALUES ('north', '', 1748825100000, 900, 900, 4.999999999999999, 0, 900, 37.5, 0, 900, 900, 0, 0, 0, 4.999999999999999, 37.5, 0, 0, 900, 0, 0, 150, NULL, 20, NULL, NULL, NULL, NULL, 150, NULL, NULL, NULL, NULL);
INSERT INTO public.intervals VALUES ('north', 'p1', 1748829600000, 240, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.intervals VALUES ('north', '', 1748829600000, 240, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.intervals VALUES ('south', 'p1', 1748829600000, 60.001, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.intervals VALUES ('south', '', 1748829600000, 60.001, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.outbox VALUES (1, 'duty', 0, NULL, 'failure', 'Trip', 'South P1', 1748829960000, 0, 1748829960000, NULL, NULL);
INSERT INTO public.progress VALUES ('north', '{"fingerprint": "fbe302ba103914097ecaa09aad917ffe20e7621bece8ed6067eb6934cf3ee6fe", "baseline_choices": "2925a7b520103070bbe0f77df7696318cd45d56641462fb75ae383b262e4f58b", "recent_id": 2, "unfolded_since": 1748829720000, "frozen_until": 315532800000, "expired_to": 0, "warned_at": 0, "live_since": 1748829660000, "held_from": null, "verdict_at": null, "slow_from": null, "slow_ran_until": 1748828700000, "sensors": {"p1": {"power": {"extent": [1748822400000, 1748825940001], "usual": 21.134890398366476, "usual_as_of": 1748829600000}, "flow": {"extent": [1748822400000, 1748825940001], "usual": 105.92537251772897, "usual_as_of": 1748829600000}, "fault": {"extent": [1748829660000, 1748829840001], "usual": 0.0, "usual_as_of": 1748829720000}}}, "solo_sizes": {}}');
INSERT INTO public.progress VALUES ('south', '{"fingerprint": "1c3b4b928c477475275bca90ab9b81621c36ba6e28a5e9a9d778bcd4b167757d", "baseline_choices": "2925a7b520103070bbe0f77df7696318cd45d56641462fb75ae383b262e4f58b", "recent_id": 3, "unfolded_since": 1748829960000, "frozen_until": 315532800000, "expired_to": 0, "warned_at": 0, "live_since": 1748829900000, "held_from": 1748829960000, "verdict_at": null, "slow_from": 1748828700000, "slow_ran_until": 1748828700000, "sensors": {"p1": {"fault": {"extent": [1748829900000, 1748829960001], "usual": 0.0, "usual_as_of": 1748829960000}}}, "solo_sizes": {}}');
INSERT INTO public.pumpwatch_format VALUES ('0001');
INSERT INTO public.recent VALUES (1, 'north', '\x030000000300000060e35e2e9701000000000000000035400300000003000000c0cd5f2e970100000000000000003540');
INSERT INTO public.recent VALUES (2, 'north', '\x030000000300000020b8602e970100000000000000000000030000000300000080a2612e970100000000000000000000');
INSERT INTO public.sources VALUES (1, 'import', 'test', 0, 'stored', 1748829600000, 'north', '1f3d17a5de3f2002728e825ad3399bdd4adad543466e31e8c2561b198b735014');
INSERT INTO public.sources VALUES (2, 'import', 'test', 0, 'undone', 1748829600000, 'north', 'aae2c856921016c9e363ad43d901f7a2892f1c4c54504b51bfc347a500be927e');
INSERT INTO public.sources VALUES (3, 'device', 'test', 0, 'stored', 1748829720000, NULL, NULL);
INSERT INTO public.tokens VALUES ('prometheus', 'metrics', '2d0f4743111ef7b956a7440a33e5cc02514a2bdb238c570d1ff05959fd41f8ae', 1748829960000, NULL);
SELECT pg_catalog.setval('public.alarm_events_id_seq', 5, true);
SELECT pg_catalog.setval('public.alarms_id_seq', 2, true);
SELECT pg_catalog.setval('public.blocks_id_seq', 4, true);
SELECT pg_catalog.setval('public.changes_id_seq', 1, true);
SELECT pg_catalog.setval('public.channels_id_seq', 4, true);
SELECT pg_catalog.setval('public.decisions_id_seq', 2, true);
SELECT pg_catalog.setval('public.outbox_id_seq', 1, true);
SELECT pg_catalog.setval('public.recent_id_seq', 3, true);
SELECT pg_catalog.setval('public.sign_in_attempts_id_seq', 1, false);
SELECT pg_catalog.setval('public.sources_id_seq', 3, true);
SELECT pg_catalog.setval('public.stale_id_seq', 5, true);
ALTER TABLE ONLY public.about
    ADD CONSTRAINT about_pkey PRIMARY KEY (key);
ALTER TABLE ONLY public.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.alarm_events
    ADD CONSTRAINT alarm_events_pkey PRIMARY KEY (id, station);
ALTER TABLE ONLY public.alarms
    ADD CONSTRAINT alarms_pkey PRIMARY KEY (id, station);
ALTER TABLE ONLY public.announcements
    ADD CONSTRAINT announcements_pkey PRIMARY KEY (alarm_id, station, route);
ALTER TABLE ONLY public.assessments
    ADD CONSTRAINT assessments_pkey PRIMARY KEY (station, pump);
ALTER TABLE ONLY public.births
    ADD CONSTRAINT births_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.blocks
    ADD CONSTRAINT blocks_pkey PRIMARY KEY (id, station);
ALTER TABLE ONLY public.changes
    ADD CONSTRAINT changes_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.channels
    ADD CONSTRAINT channels_pkey PRIMARY KEY (id, station);
ALTER TABLE ONLY public.checkpoints
    ADD CONSTRAINT checkpoints_pkey PRIMARY KEY (station, pump, "time");
ALTER TABLE ONLY public.decisions
    ADD CONSTRAINT decisions_pkey PRIMARY KEY (id, station);
ALTER TABLE ONLY public.device_reports
    ADD CONSTRAINT device_reports_pkey PRIMARY KEY (station, device);
ALTER TABLE ONLY public.holdings
    ADD CONSTRAINT holdings_pkey PRIMARY KEY (station);
ALTER TABLE ONLY public.intervals
    ADD CONSTRAINT intervals_pkey PRIMARY KEY (station, pump, start);
ALTER TABLE ONLY public.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.progress
    ADD CONSTRAINT progress_pkey PRIMARY KEY (station);
ALTER TABLE ONLY public.pumpwatch_format
    ADD CONSTRAINT pumpwatch_format_pkey PRIMARY KEY (version_num);
ALTER TABLE ONLY public.recent
    ADD CONSTRAINT recent_pkey PRIMARY KEY (id, station);
ALTER TABLE ONLY public.relayed_posts
    ADD CONSTRAINT relayed_posts_pkey PRIMARY KEY (device, point);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT sessions_pkey PRIMARY KEY (digest);
ALTER TABLE ONLY public.sign_in_attempts
    ADD CONSTRAINT sign_in_attempts_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.snapshots
    ADD CONSTRAINT snapshots_pkey PRIMARY KEY (station);
ALTER TABLE ONLY public.sources
    ADD CONSTRAINT sources_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.stale
    ADD CONSTRAINT stale_pkey PRIMARY KEY (id, station);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT tokens_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.channels
    ADD CONSTRAINT uq_channels_station_pump_signal UNIQUE (station, pump, signal);
ALTER TABLE ONLY public.tokens
    ADD CONSTRAINT uq_tokens_digest UNIQUE (digest);
ALTER TABLE ONLY public.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (id);
CREATE INDEX alarms_by_station ON public.alarms USING btree (station, cleared_at);
CREATE INDEX alarms_shelved ON public.alarms USING btree (shelved_until);
CREATE INDEX alarms_to_announce ON public.alarms USING btree (live, announced);
CREATE INDEX blocks_by_first ON public.blocks USING btree (channel_id, first);
CREATE INDEX blocks_by_last ON public.blocks USING btree (channel_id, last, first, source_id, count);
CREATE INDEX blocks_by_source ON public.blocks USING btree (source_id);
CREATE INDEX decisions_by_station ON public.decisions USING btree (station);
CREATE INDEX ix_alarm_events_alarm_id ON public.alarm_events USING btree (alarm_id);
CREATE INDEX ix_outbox_due_at ON public.outbox USING btree (due_at);
CREATE INDEX ix_outbox_key ON public.outbox USING btree (key);
CREATE INDEX ix_relayed_posts_arrival ON public.relayed_posts USING btree (arrival);
CREATE INDEX ix_sessions_account ON public.sessions USING btree (account);
CREATE INDEX ix_stale_station ON public.stale USING btree (station);
CREATE INDEX recent_by_station ON public.recent USING btree (station, id);
ALTER TABLE ONLY public.alarm_events
    ADD CONSTRAINT fk_alarm_events_alarm_id FOREIGN KEY (alarm_id, station) REFERENCES public.alarms(id, station);
ALTER TABLE ONLY public.announcements
    ADD CONSTRAINT fk_announcements_alarm_id FOREIGN KEY (alarm_id, station) REFERENCES public.alarms(id, station);
ALTER TABLE ONLY public.blocks
    ADD CONSTRAINT fk_blocks_channel_id FOREIGN KEY (channel_id, station) REFERENCES public.channels(id, station);
ALTER TABLE ONLY public.blocks
    ADD CONSTRAINT fk_blocks_source_id FOREIGN KEY (source_id) REFERENCES public.sources(id);
ALTER TABLE ONLY public.sessions
    ADD CONSTRAINT fk_sessions_account FOREIGN KEY (account) REFERENCES public.accounts(name);
ALTER TABLE ONLY public.stale
    ADD CONSTRAINT fk_stale_channel_id FOREIGN KEY (channel_id, station) REFERENCES public.channels(id, station);
