"""Running notebooks headlessly. The command line is the only public way in."""
