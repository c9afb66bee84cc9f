package chart

import (
	"encoding/binary"
	"image"
	"image/color"
	"image/png"
	"io"
	"maps"
	"slices"
	"sync"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

// A stack has a picture for each map, so these are made in a fraction of the general way's time.

// mapPalette has the ramp, the colours of the statuses, and greys for the lettering.
var mapPalette = sync.OnceValue(func() (palette color.Palette) {
	for _, c := range ramp() {
		palette = append(palette, c)
	}
	for _, status := range slices.Sorted(maps.Keys(statusColors)) {
		palette = append(palette, statusColors[status])
	}
	for i, greys := 0, 256-len(palette); i < greys; i++ {
		palette = append(palette, color.Gray{uint8(255 * i / (greys - 1))})
	}
	return palette
})

// writeIndexed writes a picture as a PNG with that palette, which has a quarter of the bytes to compress.
func writeIndexed(w io.Writer, picture *image.RGBA) error {
	// The nearest entry is remembered for each colour, by the first bits of Knuth's multiplicative hash.
	const hashBits, hashFactor = 14, 2654435761
	var known [1 << hashBits]struct {
		colour uint32
		index  uint8
	}
	indexed := image.NewPaletted(picture.Rect, mapPalette())
	for i := range indexed.Pix {
		pixel := picture.Pix[4*i:][:4]
		colour := binary.LittleEndian.Uint32(pixel)
		entry := &known[colour*hashFactor>>(32-hashBits)]
		if entry.colour != colour {
			entry.colour, entry.index = colour, uint8(indexed.Palette.Index(color.RGBA{pixel[0], pixel[1], pixel[2], pixel[3]}))
		}
		indexed.Pix[i] = entry.index
	}
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, indexed)
}

// paintCells fills r with the cells, pixel by pixel.
func paintCells(canvas vgimg.PngCanvas, r vg.Rectangle, cells *image.NRGBA) {
	picture, dpi := canvas.Image().(*image.RGBA), canvas.DPI()
	pixelAt := func(p vg.Point) image.Point {
		return image.Pt(int(p.X.Dots(dpi)+0.5), picture.Rect.Dy()-int(p.Y.Dots(dpi)+0.5))
	}
	to := image.Rectangle{Min: pixelAt(r.Min), Max: pixelAt(r.Max)}.Canon()
	stretch(picture, to, cells)
}

// stretch fills a rectangle of the picture with the nearest of the cells. Every colour is opaque, so the bytes are the same.
func stretch(picture *image.RGBA, to image.Rectangle, cells *image.NRGBA) {
	inside := to.Intersect(picture.Rect)
	offsets := make([]int, inside.Dx())
	for i := range offsets {
		offsets[i] = 4 * ((inside.Min.X + i - to.Min.X) * cells.Rect.Dx() / to.Dx())
	}
	for y := inside.Min.Y; y < inside.Max.Y; y++ {
		line, from := picture.Pix[picture.PixOffset(inside.Min.X, y):], cells.Pix[(y-to.Min.Y)*cells.Rect.Dy()/to.Dy()*cells.Stride:]
		for i, offset := range offsets {
			*(*[4]byte)(line[4*i:]) = [4]byte(from[offset:])
		}
	}
}
