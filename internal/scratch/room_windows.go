package scratch

import "golang.org/x/sys/windows"

func freeBytes(folder string) (free int64, known bool) {
	name, err := windows.UTF16PtrFromString(folder + `\`)
	if err != nil {
		return 0, false
	}
	var available uint64
	err = windows.GetDiskFreeSpaceEx(name, &available, nil, nil)
	return int64(available), err == nil
}
