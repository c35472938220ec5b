"""From a weather station's record to classes and wind roses."""
