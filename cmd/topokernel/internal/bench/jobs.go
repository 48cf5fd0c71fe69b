package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

var jobNames = []string{"relations", "critical", "gradient", "persistence", "morse-smale", "reeb"}

// eachRow visits the pairs of a mesh and a job that -only lets through.
func (b *bench) eachRow(meshes []string, visit func(mesh, job string) error) error {
	for _, mesh := range meshes {
		for _, job := range jobNames {
			if !strings.Contains(mesh+","+job, b.only) {
				continue
			}
			if err := visit(mesh, job); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *bench) jobs() error {
	peers, err := readPeers(b.peer)
	if err != nil {
		return err
	}
	heading("Jobs on two threads", "Mesh", "Job", "Structure", "Seconds", "MB", "Time / TTK's (goal)", "Memory / TTK's (goal)", "Gain over one thread", "Stolen")
	return b.eachRow([]string{"volume", "scatter", "sponge", "terrain"}, func(mesh, job string) error {
		s, err := b.measure(setting{mesh, job, 1}, setting{mesh, job, 2})
		if err != nil {
			return err
		}
		one, two := s[0], s[1]
		time, memory := "", ""
		if p := peers[mesh+","+job]; p != nil {
			yardstick, err := measureYardstick()
			if err != nil {
				return err
			}
			time = against(two.seconds/yardstick/p["ttk_yardsticks"], p["time_target"])
			memory = against(two.megabytes/p["ttk_mb"], p["memory_target"])
		}
		row(mesh, job, two.structure, two.time(), two.memory(), time, memory, ratio(one.seconds, two.seconds), fmt.Sprintf("%.0f%%", 100*two.stolen))
		return nil
	})
}

func against(share, goal float64) string {
	if share > goal {
		return fmt.Sprintf("**%.2f** (%g, missed)", share, goal)
	}
	return fmt.Sprintf("%.2f (%g)", share, goal)
}

// readPeers returns the numbers in each "mesh,job" row by their column's name.
func readPeers(path string) (map[string]map[string]float64, error) {
	if path == "" {
		return nil, nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(rows) == 0 || len(rows[0]) < 2 {
		return nil, fmt.Errorf("%s: want a heading that starts with mesh,job", path)
	}
	peers := map[string]map[string]float64{}
	for i, cells := range rows[1:] {
		numbers := map[string]float64{}
		for _, name := range []string{"ttk_yardsticks", "ttk_mb", "time_target", "memory_target"} {
			column := slices.Index(rows[0], name)
			if column < 0 {
				return nil, fmt.Errorf("%s: no column %s", path, name)
			}
			if numbers[name], err = strconv.ParseFloat(cells[column], 64); err != nil {
				return nil, fmt.Errorf("%s:%d: column %s: %w", path, i+2, name, err)
			}
		}
		peers[cells[0]+","+cells[1]] = numbers
	}
	return peers, nil
}

func (b *bench) growth() error {
	heading("Growth with size and noise", "Mesh", "Job", "Seconds", "Ten times the cells: seconds", "Ratio", "Noise: seconds", "Ratio", "MB: plain, ten times, noise")
	return b.eachRow([]string{"volume", "terrain"}, func(mesh, job string) error {
		s, err := b.measure(setting{mesh + "-1x", job, 2}, setting{mesh + "-10x", job, 2}, setting{mesh + "-noise", job, 2})
		if err != nil {
			return err
		}
		row(mesh, job, s[0].time(), s[1].time(), ratio(s[1].seconds, s[0].seconds), s[2].time(), ratio(s[2].seconds, s[0].seconds),
			s[0].memory()+", "+s[1].memory()+", "+s[2].memory())
		return nil
	})
}

func (b *bench) large() error {
	const sizeRatio = 256 * 256 * 256 / (99.0 * 99 * 99)
	heading("100 million tetrahedra (one run)", "Job", "Structure", "Seconds", "MB", "Time for each cell / that on volume")
	return b.eachRow([]string{"volume-100m"}, func(mesh, job string) error {
		small, err := b.measure(setting{"volume", job, 2})
		if err != nil {
			return err
		}
		large, err := b.analyze(setting{mesh, job, 2})
		if err != nil {
			row(job, "", "failed: "+err.Error(), "", "")
			return nil
		}
		row(job, large.structure, large.time(), large.memory(), ratio(large.seconds/sizeRatio, small[0].seconds))
		return nil
	})
}
