proc heading*(): string = "south"
