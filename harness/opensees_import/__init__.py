"""Reads an OpenSees script by running it against a recorder. See docs/import.md."""
