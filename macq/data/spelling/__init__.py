"""What headers, units, numbers and names mean, as people write them. The spellings are in the tables here."""
