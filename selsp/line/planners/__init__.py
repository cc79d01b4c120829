"""Methods that turn a line into a plan, a package for each kind. Start at `wheel/`."""
