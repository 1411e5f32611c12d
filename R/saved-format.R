# The number that the package's objects carry as `format`. Raise it when their fields change, and teach
# upgrade_parts() the change. Version 0.1.0 wrote format 1.
current_format <- 2L
