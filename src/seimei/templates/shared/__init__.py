"""Pieces that several templates share."""
