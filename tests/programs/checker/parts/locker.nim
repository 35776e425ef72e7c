type Locker*[T] = object
  content: T

proc locker*[T](content: T): Locker[T] = Locker[T](content: content)

proc opened*[T](locker: Locker[T]): T =
  mixin pick
  pick(locker)
