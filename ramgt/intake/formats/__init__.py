"""From a file's bytes to sheets of text, each with its header found."""
