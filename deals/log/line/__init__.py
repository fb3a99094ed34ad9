"""Reading an input from one typed line, such as `usgc unl -2.25 25kb alder/birch 10:42`."""
