import request
export request.Request, request.depth

type Path* = distinct string

template pathLength*(): int = depth(request) + request.path.len
template decode*(path: Path): string = decode(string(path))
