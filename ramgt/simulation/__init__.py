"""How the tests behave on simulated studies."""
