"""What a reviewer gets beside the report: the data, a guide, and a script that checks them."""
