# A panel's key in base graphics: its facts, and under them its legend. Lengths are in inches, and a box is
# its left, right, bottom and top on the device.

# The sizes of type to try, in turn, and the least that is `legible` on a slide. A key is better read beside
# the frame than in smaller print within it.
key_sizes <- c(0.8, legible = 0.72, 0.65, 0.58, 0.5, 0.4, 0.3)

# The most that a key may take of the frame's width in a `corner`, of its width or height when `beside` it,
# and of the height of a `page` of panels. The data keep the greater part.
key_shares <- c(corner = 0.6, beside = 0.42, page = 0.26)

# In lines of the key's type: the `sample` of a line that shows its dashes, and the `gap` around each part.
key_spaces <- c(sample = 2.2, gap = 0.4)

# The key laid out at the `size` of type, with its lines broken to fit `width`. A `flat` key runs its facts
# together and has as many columns as fit. The places of `texts` and `samples` are from the top left corner.
lay_out_key <- function(key, size, width, flat = FALSE) {
  line <- size * graphics::par("csi")
  gap <- key_spaces[["gap"]] * line
  indent <- key_spaces[["sample"]] * line + gap
  measure <- function(text) graphics::strwidth(text, "inches", size)
  facts <- (if (flat) flat_facts else broken_lines)(key$facts, width - 2 * gap, measure)
  captions <- lapply(key$entries, function(entry) {
    broken_lines(entry$caption, width - indent - 2 * gap, measure)
  })
  column_width <- indent + max(measure(as.character(unlist(captions))), 0) + 2 * gap
  rows <- ceiling(length(captions) / if (flat) max(width %/% column_width, 1) else 1)
  column <- (seq_along(captions) - 1L) %/% rows
  above <- stats::ave(lengths(captions), column, FUN = cumsum) - lengths(captions)
  samples <- data.frame(
    x = gap + column * column_width,
    y = gap * (1 + (length(facts) > 0L)) + line * (length(facts) + above + 0.5)
  )
  entry <- rep(seq_along(captions), lengths(captions))
  texts <- data.frame(
    x = c(rep(gap, length(facts)), samples$x[entry] + indent),
    y = c(gap + line * (seq_along(facts) - 0.5), samples$y[entry] + line * (sequence(lengths(captions)) - 1)),
    text = c(facts, unlist(captions, use.names = FALSE))
  )
  list(
    entries = key$entries, texts = texts, samples = samples, size = size, sample_width = indent - gap,
    width = max(texts$x + measure(texts$text)) + gap, height = max(texts$y) + line / 2 + gap
  )
}

# The first layout that `fits`, or else the smallest.
fitting_layout <- function(lay_out, fits) {
  for (size in key_sizes) {
    layout <- lay_out(size)
    if (fits(layout)) break
  }
  layout
}

# Where the key of the open panel goes: its `layout`, the `left` and `top` of that, whether it
# `is_inside` the frame, and the `room` that the frame must give up on its right and at its foot.
place_key <- function(key, panel) {
  corner <- place_in_corner(key, panel)
  if (!is.null(corner)) return(c(corner, is_inside = TRUE))
  places <- list(place_on_right(key), place_at_foot(key, panel))
  # Larger type matters most, and then the frame's shorter side.
  sizes <- vapply(places, function(place) place$layout$size, 0)
  sides <- vapply(places, function(place) min(graphics::par("pin") - place$room), 0)
  places[[order(-pmin(sizes, key_sizes[["legible"]]), -sides)[1L]]]
}

# NULL unless some corner is free of all that the panel draws.
place_in_corner <- function(key, panel) {
  frame <- region_box("npc")
  ink <- do.call(rbind, c(list(matrix(0, 0L, 4L)), lapply(panel$layers, ink_boxes, panel)))
  margin <- key_spaces[["gap"]] * graphics::par("csi")
  inner <- frame + c(1, -1, 1, -1) * margin
  for (size in key_sizes[key_sizes >= key_sizes[["legible"]]]) {
    layout <- lay_out_key(key, size, key_shares[["corner"]] * diff(frame[1:2]))
    if (layout$width > diff(inner[1:2]) || layout$height > diff(inner[3:4])) next
    lefts <- c(inner[2L] - layout$width, inner[1L])[c(1L, 2L, 2L, 1L)]
    tops <- rep(c(inner[4L], inner[3L] + layout$height), each = 2L)
    is_free <- function(left, top) {
      box <- c(left, left + layout$width, top - layout$height, top) + c(-1, 1, -1, 1) * margin
      meets <- ink[, 1L] < box[2L] & ink[, 2L] > box[1L] & ink[, 3L] < box[4L] & ink[, 4L] > box[3L]
      !any(meets, na.rm = TRUE)
    }
    free <- match(TRUE, mapply(is_free, lefts, tops))
    if (!is.na(free)) return(list(layout = layout, left = lefts[free], top = tops[free], room = c(0, 0)))
  }
}

# The key has the right margin, and takes the rest of its width from the frame.
place_on_right <- function(key) {
  frame <- region_box("npc")
  figure <- region_box("nfc")
  most <- key_shares[["beside"]] * diff(frame[1:2])
  # The last label of the axis reaches beyond the frame.
  clearance <- key_spaces[["gap"]] * graphics::par("csi")
  spare <- figure[2L] - frame[2L] - 2 * clearance
  layout <- fitting_layout(
    function(size) lay_out_key(key, size, most + spare),
    function(layout) layout$width <= most + spare && layout$height <= diff(frame[3:4])
  )
  room <- min(max(layout$width - spare, 0), most)
  list(layout = layout, left = frame[2L] - room + clearance, top = frame[4L], room = c(room, 0))
}

# The key has the margin below the axis's title, or below any subtitle, and takes the rest from the frame.
place_at_foot <- function(key, panel) {
  figure <- region_box("nfc")
  most <- key_shares[["beside"]] * graphics::par("pin")[2L]
  titled <- graphics::par("mgp")[1L] + 1 + key_spaces[["gap"]] + !is.null(panel$others[["sub"]])
  spare <- max(graphics::par("mar")[1L] - titled, 0) * graphics::par("csi") * graphics::par("mex")
  layout <- flat_layouts(list(key), diff(figure[1:2]), most + spare)[[1L]]
  room <- min(max(layout$height - spare, 0), most)
  left <- mean(figure[1:2]) - layout$width / 2
  list(layout = layout, left = left, top = figure[3L] + spare + room, room = c(0, room))
}

# The layouts of `keys` that stand one above another, within `width` and `height` if they can.
flat_layouts <- function(keys, width, height) {
  fitting_layout(
    function(size) lapply(keys, lay_out_key, size, width, flat = TRUE),
    function(layouts) stacked_height(layouts) <= height && all(vapply(layouts, `[[`, 0, "width") <= width)
  )
}

stacked_height <- function(layouts) sum(vapply(layouts, `[[`, 0, "height"))

# The box of the frame for "npc", or of the figure for "nfc".
region_box <- function(region) {
  c(graphics::grconvertX(0:1, region, "inches"), graphics::grconvertY(0:1, region, "inches"))
}

# A line of few points is cut into about this many pieces, or the box of a diagonal would be the whole frame.
ink_pieces <- 100L

# A matrix of boxes, one to a row, that together cover what the layer draws.
ink_boxes <- function(layer, panel) {
  data <- visible_data(layer, panel)
  x <- lapply(data[startsWith(names(data), "x")], graphics::grconvertX, "user", "inches")
  y <- lapply(data[startsWith(names(data), "y")], graphics::grconvertY, "user", "inches")
  if (layer$kind %in% c("line", "band")) {
    x <- piece_ends(x)
    y <- piece_ends(y)
  }
  boxes <- cbind(do.call(pmin, x), do.call(pmax, x), do.call(pmin, y), do.call(pmax, y))
  if (layer$kind != "text") return(boxes)
  width <- graphics::strwidth(layer$text, "inches", layer$style$cex)
  half <- layer$style$cex * graphics::par("csi") / 2
  width <- rep_len(width, nrow(boxes))
  boxes + cbind(-layer$style$adj * width, (1 - layer$style$adj) * width, -half, half)
}

# For each of the `paths` of one coordinate, where its pieces start, and then for each where they end.
piece_ends <- function(paths) {
  cuts <- ceiling(ink_pieces / length(paths[[1L]]))
  at <- function(path, shares) {
    rep(path[-length(path)], each = cuts) + rep(diff(path), each = cuts) * rep(shares, length(path) - 1L)
  }
  unname(c(lapply(paths, at, (seq_len(cuts) - 1) / cuts), lapply(paths, at, seq_len(cuts) / cuts)))
}

# `boxed` is for a key within the frame, whose grid would run through it.
draw_key <- function(layout, left, top, boxed = FALSE) {
  across <- function(x) graphics::grconvertX(left + x, "inches", "user")
  down <- function(y) graphics::grconvertY(top - y, "inches", "user")
  if (boxed) {
    fill <- sub("transparent", "white", graphics::par("bg"), fixed = TRUE)
    graphics::rect(
      across(0), down(layout$height), across(layout$width), down(0), col = fill, border = "grey80"
    )
  }
  texts <- layout$texts
  graphics::text(across(texts$x), down(texts$y), texts$text, adj = c(0, 0.5), cex = layout$size, xpd = NA)
  for (i in seq_along(layout$entries)) {
    entry <- layout$entries[[i]]
    x <- across(layout$samples$x[i] + c(0, 0.5, 1) * layout$sample_width)
    y <- down(layout$samples$y[i])
    if (entry$line) {
      graphics::segments(x[1L], y, x[3L], y, col = entry$col, lty = entry$lty, lwd = entry$lwd, xpd = NA)
    }
    if (entry$points) graphics::points(x[2L], y, col = entry$col, pch = entry$pch, cex = entry$cex, xpd = NA)
  }
}
