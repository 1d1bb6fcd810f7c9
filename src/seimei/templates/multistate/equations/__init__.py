"""The equations, in the order of the paper: the population, the events, the table and its indicators."""
