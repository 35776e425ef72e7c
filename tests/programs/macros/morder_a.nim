proc pick*(x: int) = discard
