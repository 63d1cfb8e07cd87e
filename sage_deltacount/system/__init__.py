"""From what the user gave to polytopes of full dimension with integer rows. No counting."""
