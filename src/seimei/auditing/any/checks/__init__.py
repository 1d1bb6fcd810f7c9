"""Each module finds one family of faults in the model of a workbook."""
