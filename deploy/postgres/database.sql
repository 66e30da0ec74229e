-- Run once, by psql 15 or later as a superuser. pumpwatch owns its database, and nothing else.
\set ON_ERROR_STOP on
\getenv password DATABASE_PASSWORD

CREATE ROLE pumpwatch LOGIN PASSWORD :'password';
CREATE DATABASE pumpwatch OWNER pumpwatch ENCODING 'UTF8' TEMPLATE template0;
REVOKE ALL ON DATABASE pumpwatch FROM PUBLIC;
