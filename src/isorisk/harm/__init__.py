"""What a dose does to people, buildings and equipment."""
