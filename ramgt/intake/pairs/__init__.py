"""From tables to pairs. Each layout has a file, and all give one Pairing."""
