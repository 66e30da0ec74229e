-- The role that Grafana reads by. Run it as a superuser once pumpwatch has made its tables, and again at will.
\set ON_ERROR_STOP on
\getenv password DATABASE_READER_PASSWORD
\connect pumpwatch
BEGIN;

SELECT 'CREATE ROLE grafana' WHERE to_regrole('grafana') IS NULL \gexec
ALTER ROLE grafana LOGIN PASSWORD :'password' CONNECTION LIMIT 10;
ALTER ROLE grafana SET statement_timeout = '30s';
GRANT CONNECT ON DATABASE pumpwatch TO grafana;
GRANT SELECT ON intervals, alarms TO grafana;

-- Whoever can see a dashboard can send any query, and a station's lock would stop its analysis.
SELECT format('REVOKE EXECUTE ON FUNCTION %s FROM PUBLIC', oid::regprocedure),
       format('GRANT EXECUTE ON FUNCTION %s TO pumpwatch', oid::regprocedure)
FROM pg_proc WHERE proname LIKE 'pg%advisory%' \gexec

COMMIT;
