"""The life table that most templates start from: its inputs, its equations and its cross-check."""
