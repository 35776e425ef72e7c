type
  Cell[T] = object
    held: T
  CellRef*[T] = ref Cell[T]
