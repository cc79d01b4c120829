"""`python -m selsp`, for where the `selsp` script is not on the path."""

from selsp.cli.main import main

main()
