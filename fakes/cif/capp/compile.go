// Package capp compiles an application in C, unchanged, and runs it in a child process as
// a [cif.Application]. Whatever it does there, the caller lives on; but it is no sandbox.
package capp

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

// Header is a CIF.INC for applications that bring none.
//
//go:embed c/cif.inc
var Header string

//go:embed c/host.c
var hostSource string

const (
	compileLimit = 5 * time.Minute
	maxSource    = 16 << 20
)

// A Program is a compiled application.
type Program struct{ dir, binary string }

// Compiler returns the command in CC, or else the first of cc, gcc and clang that is installed.
func Compiler() ([]string, error) {
	if command := words(os.Getenv("CC")); len(command) > 0 {
		if _, err := exec.LookPath(command[0]); err != nil {
			return nil, fmt.Errorf("the C compiler that CC names: %w", err)
		}
		return command, nil
	}
	for _, name := range []string{"cc", "gcc", "clang"} {
		if _, err := exec.LookPath(name); err == nil {
			return []string{name}, nil
		}
	}
	return nil, errors.New("there is no C compiler: install gcc or clang, or name one in CC")
}

var wordPattern = regexp.MustCompile(`(?:[^\s"']|"[^"]*"|'[^']*')+`)
var quotedPattern = regexp.MustCompile(`"([^"]*)"|'([^']*)'`)

// words splits at spaces outside quotes, and expands nothing.
func words(text string) []string {
	all := wordPattern.FindAllString(text, -1)
	for i, word := range all {
		all[i] = quotedPattern.ReplaceAllString(word, "$1$2")
	}
	return all
}

// Compile builds the C file at path, or those in the folder at path that no other one
// includes, with CC, CFLAGS and LDFLAGS. It writes nothing there.
func Compile(ctx context.Context, path string) (*Program, error) {
	command, err := Compiler()
	if err != nil {
		return nil, err
	}
	inputs, aliases, err := survey(path)
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "roadworthy-cif-")
	if err != nil {
		return nil, err
	}
	p := &Program{dir: dir, binary: filepath.Join(dir, "application.exe")}
	files := map[string]string{"host.c": "#include \"roadworthy_host.inc\"\n", "roadworthy_host.inc": hostSource, "cif.inc": Header, "CIF.INC": Header}
	for name, file := range aliases {
		files[name] = "#include \"" + file + "\"\n"
	}
	for name, text := range files {
		err = cmp.Or(err, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	if err == nil {
		// Link-time optimisation would see that the host declares the buffers with other lengths.
		err = build(ctx, slices.Concat(command, []string{"-Dmain=application_main"}, words(os.Getenv("CFLAGS")), inputs,
			[]string{"-fcommon", "-fno-lto", "-I" + dir, filepath.Join(dir, "host.c"), "-o", p.binary}, words(os.Getenv("LDFLAGS")), []string{"-lm"}))
	}
	if err != nil {
		_ = p.Close() // the error that matters is the compiler's
		return nil, err
	}
	return p, nil
}

func build(ctx context.Context, command []string) error {
	ctx, cancel := context.WithTimeout(ctx, compileLimit)
	defer cancel()
	output := &excerpt{}
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = output, output, time.Second
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("it does not compile (%s: %w):\n%s", command[0], cmp.Or(ctx.Err(), err), output)
	}
	return nil
}

// Close removes the program. Its processes must have been closed.
func (p *Program) Close() error { return os.RemoveAll(p.dir) }

var (
	includePattern = regexp.MustCompile(`(?m)^\s*#\s*include\s*["<]([^">]+)[">]`)
	typedefPattern = regexp.MustCompile(`(?m)^\s*typedef\s+((?:signed|short|long|int)(?:\s+(?:short|long|int))*|int16_t|int32_t)\s+s_int(16|32)\s*;`)
	plainTypes     = strings.NewReplacer("int16_t", "short", "int32_t", "int")
)

// survey returns the compiler's arguments for the sources at path. A header may choose
// other types for s_int16 and s_int32 (§5.1.2), and the host must then use the same.
// Sources from Windows may include a file in another case than its name has: aliases
// gives the file for each such spelling.
func survey(path string) (arguments []string, aliases map[string]string, err error) {
	path, err = filepath.Abs(path)
	if err != nil {
		return nil, nil, err
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, nil, err
	}
	dir := path
	if !info.IsDir() {
		dir = filepath.Dir(path)
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, nil, err
	}
	var sources []string
	aliases = map[string]string{}
	included, types := map[string]bool{}, map[string][]string{}
	for _, entry := range entries {
		file, extension := filepath.Join(dir, entry.Name()), strings.ToLower(filepath.Ext(entry.Name()))
		isSource := file == path || info.IsDir() && extension == ".c"
		if stat, err := os.Stat(file); err != nil || !stat.Mode().IsRegular() || !isSource && extension != ".h" && extension != ".inc" {
			continue
		} else if stat.Size() > maxSource {
			return nil, nil, fmt.Errorf("%s is over %d MiB", file, maxSource>>20)
		}
		text, err := os.ReadFile(file)
		if err != nil {
			return nil, nil, err
		}
		for _, m := range includePattern.FindAllSubmatch(text, -1) {
			name := string(m[1])
			if actual := respell(entries, name); actual != name {
				aliases[name], name = filepath.Join(dir, actual), actual
			}
			included[filepath.Join(dir, name)] = true
		}
		for _, m := range typedefPattern.FindAllStringSubmatch(string(text), -1) {
			types[m[2]] = append(types[m[2]], plainTypes.Replace(strings.Join(strings.Fields(m[1]), " ")))
		}
		if isSource {
			sources = append(sources, file)
		}
	}
	if sources = slices.DeleteFunc(sources, func(file string) bool { return included[file] && file != path }); len(sources) == 0 {
		return nil, nil, fmt.Errorf("%s holds no C file", path)
	}
	return slices.Concat(typeFlags(types), []string{"-I" + dir, "-x", "c"}, sources, []string{"-x", "none"}), aliases, nil
}

// respell returns name as the folder has it, if it has it only in another case.
func respell(entries []os.DirEntry, name string) string {
	spelling := name
	for _, entry := range entries {
		if entry.Name() == name {
			return name
		} else if strings.EqualFold(entry.Name(), name) {
			spelling = entry.Name()
		}
	}
	return spelling
}

func typeFlags(types map[string][]string) (flags []string) {
	for _, bits := range []string{"16", "32"} {
		if found := slices.Compact(types[bits]); len(found) == 1 && !strings.Contains(os.Getenv("CFLAGS"), "HOST_INT"+bits) {
			flags = append(flags, "-DHOST_INT"+bits+"="+found[0])
		}
	}
	return flags
}

// An excerpt keeps the beginning and the end of what is written to it.
type excerpt struct {
	head, tail []byte
	cut        bool
}

func (e *excerpt) Write(p []byte) (int, error) {
	const keep = 1500
	n := min(len(p), keep-len(e.head))
	e.head, e.tail = append(e.head, p[:n]...), append(e.tail, p[n:]...)
	if over := len(e.tail) - keep; over > 0 {
		e.tail, e.cut = e.tail[:copy(e.tail, e.tail[over:])], true
	}
	return len(p), nil
}

func (e *excerpt) String() string {
	gap := ""
	if e.cut {
		gap = "\n…\n"
	}
	return strings.TrimSpace(strings.ToValidUTF8(string(e.head)+gap+string(e.tail), "?"))
}
