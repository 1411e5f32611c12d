# The number that the package's objects carry as `format`. Raise it when their fields change, and add a step
# to `upgrade_steps`. Version 0.1.0 wrote format 1, 0.2.0 format 2, and 0.3.0 format 3.
current_format <- 3L
