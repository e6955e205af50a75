"""The probability of death around one accident, in every sample. A class for each shape of hazard."""
