"""Keeping the installation sound: upgrades, backups and checks."""
