"""The steps from counts as published to counts that a method can use. There is one class for each.

A class holds its step's settings, its decision, its note for About and, where the step changes numbers, both
its formulas and their numpy twin. The raw counts stay on the Input sheet.
"""
