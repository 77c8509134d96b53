"""Reports and notices for firms, written in the dialect of each."""
