{.used.}
