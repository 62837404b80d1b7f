"""`python -m bagdad`, for when the `bagdad` script is not on the path."""

from bagdad.cli.app import main

main()
