"""Large dilations and Ehrhart functions from small dilations and reciprocity."""
