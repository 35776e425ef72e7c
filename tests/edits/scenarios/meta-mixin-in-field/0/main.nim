import keyed, short

var key: Keyed[Short]
echo key.pad.len, " ", sizeof(key)
