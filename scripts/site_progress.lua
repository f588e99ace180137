-- Name each page on the terminal as Quarto renders it. nbdev keeps Quarto's own output to itself.
function Meta()
  local terminal = io.open(pandoc.system.os == "mingw32" and "CON" or "/dev/tty", "w")
  if terminal then
    terminal:write("Rendering ", pandoc.path.make_relative(quarto.doc.input_file, quarto.project.directory), "\n")
    terminal:close()
  end
end
