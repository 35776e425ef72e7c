proc pick*(x: string) = discard
