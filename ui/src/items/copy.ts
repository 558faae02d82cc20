import type { Part } from '$generated/vault';
import { api, toast } from '$lib';

/** An item as it is now, or one of its earlier versions. */
export interface Source {
  id: string;
  revision: string | null;
}

export function announceCopy(label: string, clearsIn: number | null) {
  toast(`${label} copied`, { countdown: clearsIn ?? undefined });
}

/** Copies in Rust: the value never enters the web view. */
export async function copy({ id, revision }: Source, part: Part) {
  const { label, clearsIn } = await api.vault.copy({ id, revision, part });
  announceCopy(label, clearsIn);
}
