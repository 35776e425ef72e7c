type Request* = object
  path*: string
proc depth*(request: Request): int = request.path.len
