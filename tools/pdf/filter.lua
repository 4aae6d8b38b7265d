-- What pandoc would otherwise drop or set badly: HTML, tables, and breaks of page.

local TAGS = {
  br = "#linebreak();", span = "", ["/span"] = "",
  i = "#emph[", ["/i"] = "];", b = "#strong[", ["/b"] = "];",
  sub = "#sub[", ["/sub"] = "];", sup = "#super[", ["/sup"] = "];",
}
local LINE = 110 -- characters of a table's type that fit across the page
local NARROW = 14 -- characters of a column that is never wrapped
local SHORT = 16 -- rows of a table that is kept on one page

function RawInline(raw)
  if raw.format ~= "html" then return nil end
  local code = TAGS[raw.text:match("^<(/?%a+)")]
  return pandoc.RawInline("typst", code or error("cannot print the HTML " .. raw.text))
end

function RawBlock(raw)
  if raw.format == "html" then error("cannot print the HTML " .. raw.text) end
end

-- A column's longest and mean cell, in characters, and whether it holds only numbers.
local function survey(rows, column)
  local longest, total, numeric = 0, 0, true
  for _, row in ipairs(rows) do
    local text = pandoc.utils.stringify(row.cells[column].contents)
    longest, total = math.max(longest, utf8.len(text)), total + utf8.len(text)
    local plain = text:gsub("−", "-"):gsub("–", "-"):gsub("\u{a0}", " "):gsub("^below ", "")
    numeric = numeric and not plain:match("[^-+%d.,e()%% ]")
  end
  return { longest = longest, mean = total / #rows, numeric = numeric }
end

-- Typst shares a crowded table's width equally, which starves a column of sentences.
local function track(column, crowded)
  if not crowded or column.longest <= NARROW then return "auto" end
  return ("%.1ffr"):format(math.max(column.mean, NARROW * 1.5) ^ 0.7)
end

function Table(grid)
  local rows, columns, width = grid.bodies[1].body, pandoc.List(), 0
  for i in ipairs(grid.colspecs) do
    columns[i] = survey(rows, i)
    width = width + columns[i].longest
    grid.colspecs[i] = { columns[i].numeric and pandoc.AlignRight or pandoc.AlignLeft }
  end
  grid.classes:insert("typst:no-figure")
  local tracks = columns:map(function(column) return track(column, width > 1.3 * LINE) end)
  local code = pandoc.write(pandoc.Pandoc({ grid }), "typst", { wrap_text = "none" })
  code = code:gsub("columns: %d+", "columns: (" .. table.concat(tracks, ", ") .. ",)", 1)
  local long = #rows > SHORT or width > 2 * LINE
  return pandoc.RawBlock("typst", ("#ruled(breakable: %s)[%s]"):format(long, code))
end

-- The words that lead into a displayed equation or a table stay on its page.
function Blocks(blocks)
  for i = #blocks - 1, 1, -1 do
    local following = blocks[i + 1]
    local opening = (following.t == "Para" and following.content[1] or following).text or ""
    if blocks[i].t == "Para" and (opening:match("^#displayed") or opening:match("^#ruled")) then
      blocks:insert(i + 1, pandoc.RawBlock("typst", "]"))
      blocks:insert(i, pandoc.RawBlock("typst", "#lead-in["))
    end
  end
  return blocks
end
