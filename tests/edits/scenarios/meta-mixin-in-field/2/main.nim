import keyed
from short import Short

template blockSize(T: typedesc[Short]): int = 2

var key: Keyed[Short]
echo key.pad.len, " ", sizeof(key)
