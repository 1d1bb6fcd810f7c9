"""The graduated life table of Japan's health ministry: its inputs, equations, pages and cross-check."""
