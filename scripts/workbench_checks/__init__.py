"""What check_workbench.py does, in a module for each kind of user."""
