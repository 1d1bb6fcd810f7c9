"""What a template is written in: quantities, equations, pages and scopes. No cell address appears here."""
