package generate

import "strconv"

var firstNames = [...]string{
	"Ada", "Amir", "Ana", "Ben", "Bo", "Cleo", "Dara", "Dev", "Eli", "Emma",
	"Femi", "Finn", "Gita", "Hana", "Hugo", "Ines", "Ivan", "Jin", "Juan", "Kai",
	"Kofi", "Lars", "Lena", "Li", "Luca", "Maya", "Mei", "Nia", "Nils", "Noor",
	"Olga", "Omar", "Pia", "Quinn", "Raj", "Rosa", "Sam", "Sana", "Tala", "Theo",
	"Uma", "Vera", "Wei", "Xena", "Yara", "Yuki", "Zane", "Zoe",
}

// firstName adds a number once the names have all been used.
func firstName(u int32) string {
	name, round := firstNames[int(u)%len(firstNames)], int(u)/len(firstNames)
	if round == 0 {
		return name
	}
	return name + strconv.Itoa(round+1)
}

// firstNamesFrom gives out the names downwards from a node, and then upwards.
func firstNamesFrom(first int32) func(int32) string {
	return func(u int32) string {
		if u <= first {
			u = first - u
		}
		return firstName(u)
	}
}
