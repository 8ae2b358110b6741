"""How the tests behave on simulated studies, and how many subjects a study needs."""
