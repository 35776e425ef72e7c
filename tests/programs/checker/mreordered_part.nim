proc area(size: Size): int = size.width * size.depth

type Size = object
  width, depth: int
