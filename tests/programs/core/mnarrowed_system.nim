## A module's first statement may keep names of `system` out of it.
import system except echo, hostOS

const
  hostOS = "mine"
  seesEcho* = declared(echo)

proc shown*(): string = hostOS
