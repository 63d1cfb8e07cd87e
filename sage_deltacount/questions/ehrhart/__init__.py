"""The count as a function of the dilation."""
