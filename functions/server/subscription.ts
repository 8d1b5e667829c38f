/** A party fetches its own wake-ups, so there is nothing to renew. */
export const renewSubscription = async (): Promise<boolean> => true;
