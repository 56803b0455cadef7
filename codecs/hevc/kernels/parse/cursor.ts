/** Walks the coding tree units of a picture in decoding order (6.5.1). */

import { SYNTAX_TILE_BOUNDARIES, SYNTAX_TILE_COLUMNS } from "../../layout/syntax.ts";
import { Picture } from "../current.ts";
import { syntaxValue } from "./state.ts";

/** Lives in the `parser state` section. */
@unmanaged
export class Cursor {
  column: i32;
  row: i32;
  tile: i32;
  tileLeft: i32;
  tileRight: i32;
  tileTop: i32;
  tileBottom: i32;
  /** Rows of coding tree units, from the top, that lie wholly behind the cursor. */
  completeRows: i32;

  /** Goes to the unit at a raster address. */
  startAt(address: i32): void {
    const column = address % Picture.widthInCtus, row = address / Picture.widthInCtus;
    this.completeRows = 0;
    this.enterTile(0);
    while (column >= this.tileRight || row >= this.tileBottom) this.enterTile(this.tile + 1);
    this.column = column;
    this.row = row;
  }

  get address(): i32 {
    return this.row * Picture.widthInCtus + this.column;
  }

  get startsTileRow(): bool {
    return this.column == this.tileLeft;
  }

  get startsTile(): bool {
    return this.startsTileRow && this.row == this.tileTop;
  }

  get isAtEnd(): bool {
    return this.completeRows == Picture.heightInCtus;
  }

  advance(): void {
    if (++this.column < this.tileRight) return;
    this.column = this.tileLeft;
    this.row++;
    if (this.tileRight == Picture.widthInCtus) this.completeRows = this.row;
    if (this.row == this.tileBottom && !this.isAtEnd) this.enterTile(this.tile + 1);
  }

  private enterTile(tile: i32): void {
    const columns = syntaxValue(SYNTAX_TILE_COLUMNS);
    const across = SYNTAX_TILE_BOUNDARIES + tile % columns;
    const down = SYNTAX_TILE_BOUNDARIES + columns + 1 + tile / columns;
    this.tile = tile;
    this.column = this.tileLeft = syntaxValue(across);
    this.tileRight = syntaxValue(across + 1);
    this.row = this.tileTop = syntaxValue(down);
    this.tileBottom = syntaxValue(down + 1);
  }
}
