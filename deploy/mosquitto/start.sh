#!/bin/sh
# Gives pumpwatch its login, keeps those of the devices, and starts the broker.
set -eu
umask 077
touch /mosquitto/data/passwords
printf '%s\n' "${BROKER_PASSWORD:?}" "$BROKER_PASSWORD" | mosquitto_passwd /mosquitto/data/passwords pumpwatch >/dev/null
exec mosquitto -c /mosquitto/config/mosquitto.conf
