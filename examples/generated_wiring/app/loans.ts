/** A book that a member of the library has borrowed. */
export interface Loan {
  member: string;
  title: string;
  /** The last day without a fine, as YYYY-MM-DD. */
  due: string;
}

/** Where the loans are kept. */
export interface LoanStore {
  open(): Promise<Loan[]>;
}

/** Keeps the loans in a JSON file. */
export class JsonLoanStore implements LoanStore {
  #file: string | URL;

  constructor(file: string | URL) {
    this.#file = file;
  }

  async open(): Promise<Loan[]> {
    return JSON.parse(await Deno.readTextFile(this.#file));
  }
}
