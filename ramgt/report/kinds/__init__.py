"""What is printed for one kind of study: several sensors, tissue oximeters, or patients."""
