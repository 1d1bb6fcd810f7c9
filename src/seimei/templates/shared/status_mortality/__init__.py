"""Kono's single-age probabilities of dying by sex and marital status, from counts or as given."""
