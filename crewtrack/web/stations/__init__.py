"""Stations and their aliases."""
