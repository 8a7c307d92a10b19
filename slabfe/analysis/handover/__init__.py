"""What a design hands to others: strips for a checker, and reactions for the structure below."""
