#!/bin/sh
# Makes what compose.yaml needs of this machine: passwords, and a site file. It keeps those that exist.
set -eu
cd "$(dirname "$0")"
umask 077

mkdir -p secrets
touch .env secrets/site.env
set_once() { grep -q "^$1=" .env || echo "$1=$2" >>.env; }
[ -z "$(tail -c 1 .env)" ] || echo >>.env # an editor may have left the last line open
set_once COMPOSE_PROJECT_NAME pumpwatch   # or the volumes would be named after this folder
for name in BROKER_PASSWORD DATABASE_PASSWORD DATABASE_READER_PASSWORD DATABASE_SUPERUSER_PASSWORD \
    GRAFANA_PASSWORD GRAFANA_SECRET_KEY; do
    set_once "$name" "$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')"
done

# The containers read these as users of their own. The token's folder keeps this machine's users out.
umask 022
touch secrets/metrics_token
mkdir -p site
[ -e site/site.yaml ] || cat site.example.yaml >site/site.yaml
chmod -R a+rX grafana mosquitto postgres prometheus # whatever the umask of the clone

echo "The passwords are in $PWD/.env. Describe your pumps in $PWD/site/site.yaml."
